import { ArrowLeft, ArrowRight, GraduationCap, ImagePlus, Layers, LoaderCircle, Sigma } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { COMMANDS, runCommand } from '../commands/commands.ts';
import { useDocument } from '../documents/document.ts';
import { pickFiles } from '../files/file-dialogs.ts';
import { importFiles } from '../files/import-files.ts';
import { PHOTO_FILES } from '../files/load-assets.ts';
import { FormulaText } from '../formula/FormulaText.tsx';
import { thumbnailOf } from '../presets/thumbnails.ts';
import { attempt } from '../shell/notify.ts';
import { showDialog, useWorkspace } from '../shell/workspace.ts';
import samplePhoto from './sample-photo.webp';
import sampleTexture from './sample-texture.webp';

const LOSS_PRESET = 'new-loss';
const METHODS = { 'efros-leung': 'Pixels', quilting: 'Patches', 'heeger-bergen': 'Pyramids', nca: 'Automata' };

async function chooseAndImport(accepted: string): Promise<void> {
  await importFiles(await pickFiles(accepted));
}

function trySample(): Promise<void> {
  return attempt('The sample could not be loaded', async () =>
    importFiles([new File([await (await fetch(samplePhoto)).blob()], 'sample.webp')]),
  );
}

function TextureCard(): ReactNode {
  const reading = useWorkspace((state) => state.reading);
  return (
    <section className="start-card start-main">
      <div className="start-pictures" aria-hidden>
        <img src={samplePhoto} alt="" draggable={false} />
        <ArrowRight />
        <div className="start-tiles" style={{ backgroundImage: `url(${sampleTexture})` }} />
      </div>
      <h2>Make a texture from a photo</h2>
      <p className="muted">
        Drop or paste a photo anywhere on this page. It is straightened, evenly lit and made into a seamless texture of
        up to 8192 px. You can also drop a material's maps, as files, a folder or a zip, to get a larger material for
        your engine. All of it stays on your device.
      </p>
      <div className="actions">
        <button className="button primary" disabled={reading} onClick={() => void chooseAndImport(PHOTO_FILES)}>
          {reading ? <LoaderCircle /> : <ImagePlus />} {reading ? 'Reading the photo…' : 'Choose a photo'}
        </button>
        <button
          className="button"
          title="Choose all the maps of a material, or their zip."
          disabled={reading}
          onClick={() => void chooseAndImport(`${PHOTO_FILES},.zip`)}
        >
          <Layers /> Choose a set of maps
        </button>
        <button className="button" disabled={reading} onClick={() => void trySample()}>
          Try the sample
        </button>
      </div>
    </section>
  );
}

function LossCard(): ReactNode {
  return (
    <section className="start-card">
      <div className="start-pictures" aria-hidden>
        <div className="start-terms">
          <FormulaText text={'d = gram(x) - gram(y)\nloss: mean(d^2)'} />
        </div>
        <ArrowRight />
        <img src={thumbnailOf(LOSS_PRESET)} alt="" draggable={false} />
      </div>
      <h2>Build a loss</h2>
      <p className="muted">Write a loss in a few lines, and watch an optimizer turn it into a picture.</p>
      <div className="actions">
        <button className="button" onClick={() => runCommand(COMMANDS.newLoss)}>
          <Sigma /> New loss
        </button>
      </div>
    </section>
  );
}

function LearnCard(): ReactNode {
  return (
    <section className="start-card">
      <div className="start-pictures" aria-hidden>
        {Object.entries(METHODS).map(([preset, label]) => (
          <figure key={preset}>
            <img src={thumbnailOf(preset)} alt="" draggable={false} />
            <figcaption>{label}</figcaption>
          </figure>
        ))}
      </div>
      <h2>Learn how the methods work</h2>
      <p className="muted">A one-minute tour, then short lessons on graphs that you can change as you read.</p>
      <div className="actions">
        <button className="button" onClick={() => showDialog('lessons')}>
          <GraduationCap /> Choose a lesson
        </button>
      </div>
    </section>
  );
}

export default function StartPage(): ReactNode {
  const title = useDocument(({ id, document }) => (id ? document.title || 'Untitled' : undefined));
  // Preloads the texture view. After a failure it is loaded again when it is needed.
  useEffect(() => void import('../texture/TextureView.tsx').catch(() => undefined), []);
  return (
    <div className="start-page">
      {title && (
        <button className="button start-back" onClick={() => useWorkspace.setState({ startPage: false })}>
          <ArrowLeft /> <span>Back to {title}</span>
        </button>
      )}
      <TextureCard />
      <LossCard />
      <LearnCard />
    </div>
  );
}
