import { ImagePlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { emptyDocument } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { Picture } from '../../ops/image/bitmap.ts';
import { engine } from '../engine/engine.ts';
import { choosePhotos } from '../files/load-assets.ts';
import { useAsync } from '../history/use-async.ts';
import { attempt } from '../shell/notify.ts';
import { PictureImage } from '../viewer/PictureImage.tsx';
import { choose, type OfferedPhoto, type Tool, useTrialSetup } from './trial-setup.ts';
import { filePhoto, type TrialPhoto } from './variants.ts';

async function thumbnailOf({ params }: TrialPhoto): Promise<Picture | undefined> {
  const node: GraphNode = {
    id: 'photo',
    type: 'image',
    version: 1,
    position: [0, 0],
    params: { ...params, maxSize: 128 },
    inputs: {},
  };
  const preview = await (await engine()).previewIn({ ...emptyDocument(), nodes: [node] }, node.id);
  return preview?.type === 'image' ? preview.picture : undefined;
}

function PhotoChoice({ photo, onToggle }: { photo: OfferedPhoto; onToggle: () => void }): ReactNode {
  const picture = useAsync(photo.key, () => thumbnailOf(photo)).value;
  return (
    <label className="trial-photo" title={photo.name}>
      <span>{picture && <PictureImage picture={picture} />}</span>
      <input type="checkbox" checked={photo.chosen} onChange={onToggle} />
      <small>{photo.name}</small>
    </label>
  );
}

export function PhotoChoices({ tool, photos }: { tool: Tool; photos: OfferedPhoto[] }): ReactNode {
  const set = (changed: TrialPhoto[], chosen: boolean): void =>
    choose(tool, {
      photos: {
        ...useTrialSetup.getState()[tool].photos,
        ...Object.fromEntries(changed.map(({ key }) => [key, chosen])),
      },
    });
  const add = async (): Promise<void> => {
    const more = (await choosePhotos()).map(({ asset }) => filePhoto(asset));
    useTrialSetup.setState(({ added }) => ({ added: [...added, ...more] }));
    set(more, true);
  };
  const all = photos.every(({ chosen }) => chosen);
  return (
    <div className="trial-photos" role="group" aria-label="Photos">
      {photos.map((photo) => (
        <PhotoChoice key={photo.key} photo={photo} onToggle={() => set([photo], !photo.chosen)} />
      ))}
      <div>
        <button className="button" onClick={() => void attempt('The photos could not be added', add)}>
          <ImagePlus /> Add photos…
        </button>
        <button className="button quiet" onClick={() => set(photos, !all)}>
          {all ? 'Choose none' : 'Choose all'}
        </button>
      </div>
    </div>
  );
}
