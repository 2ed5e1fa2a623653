import { ImageOff, Play } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { assetsOf } from '../../graph-runtime/document/assets.ts';
import { type LibraryEntry, soleGroup } from '../../graph-runtime/document/library-entry.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { Picture } from '../../ops/image/bitmap.ts';
import { useDocument } from '../documents/document.ts';
import { evaluate } from '../engine/engine.ts';
import { isFinished, isStale, useResults } from '../engine/results.ts';
import { leaveGroup } from '../graph/editing.ts';
import { mainNode } from '../graph/nodes.ts';
import { EntryForm } from '../library/EntryForm.tsx';
import { canvasOf } from '../viewer/picture-canvas.ts';
import { PictureImage } from '../viewer/PictureImage.tsx';
import { Dialog } from '../widgets/Dialog.tsx';

/** Undefined unless it is finished and up to date. */
function useResultPicture(id = ''): Picture | undefined {
  return useResults((results) => {
    const preview = results.previews.get(id)?.preview;
    const current = isFinished(results.statuses.get(id)) && !isStale(results, id);
    return current && preview && 'picture' in preview ? preview.picture : undefined;
  });
}

async function jpegOf(picture: Picture): Promise<Uint8Array> {
  const blob = await canvasOf(picture).convertToBlob({ type: 'image/jpeg', quality: 0.85 });
  return new Uint8Array(await blob.arrayBuffer());
}

function NoPicture({ id }: { id: string | undefined }): ReactNode {
  const busy = useResults((results) => results.busy);
  const state = useResults(({ statuses }) => statuses.get(id ?? '')?.state);
  const runs = state === 'waiting' || state === 'stopped';
  return (
    <>
      <ImageOff />
      <small>{busy ? 'Computing…' : id ? 'No result yet' : 'It has no Output'}</small>
      {runs && !busy && (
        <button type="button" className="button" onClick={() => void evaluate('run')}>
          <Play /> Run first
        </button>
      )}
    </>
  );
}

function Form({ document }: { document: GraphDocument }): ReactNode {
  const id = mainNode(document)?.id;
  const picture = useResultPicture(id);
  const files = [...new Set(assetsOf(document).map(({ name }) => name))];
  const toEntry = async (edited: GraphDocument): Promise<LibraryEntry> => ({
    kind: 'preset',
    document: edited,
    thumbnail: picture && (await jpegOf(picture)),
  });
  const thumbnail = (
    <div className="entry-picture">
      {picture ? <PictureImage picture={picture} label="Thumbnail" /> : <NoPicture id={id} />}
    </div>
  );
  return (
    <EntryForm kind="preset" graph={document} toEntry={toEntry} picture={thumbnail}>
      {files.length > 0 && <small>It keeps {files.join(', ')}.</small>}
    </EntryForm>
  );
}

export default function SavePreset(): ReactNode {
  const document = useDocument((state) => state.document);
  // The whole document is saved, and results are known only for the graph on the canvas.
  useEffect(() => {
    if (useDocument.getState().path.length > 0) leaveGroup(0);
  }, []);
  const content = (): ReactNode => {
    if (document.nodes.length === 0) return <p>This graph is empty. Add some nodes first.</p>;
    if (soleGroup(document)) return <p>This graph is only a group. Wire it to an Output, or save it as a node.</p>;
    return <Form document={document} />;
  };
  return <Dialog title="Save as a preset">{content()}</Dialog>;
}
