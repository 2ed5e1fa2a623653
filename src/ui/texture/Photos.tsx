import { Crop, ImagePlus, Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { isAsset } from '../../graph-runtime/node-api/params.ts';
import { useScope } from '../documents/scope.ts';
import { useResults } from '../engine/results.ts';
import { addPhotos, choosePhotosFor, chooseWindowAgain, removePhoto } from '../photo/edit-photos.ts';
import { photoNodes } from '../photo/photo-nodes.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { Advice, Findings } from './Notes.tsx';
import { type Adjusting, PhotoPicture, Stages } from './SourcePictures.tsx';
import { TEXTURE_NODES } from './texture-graph.ts';

const ESTIMATES =
  'All maps but the colour are estimates from the shading. If the relief is inside out, turn on Dark is high.';

function PhotoCard({ node, ...adjusting }: Adjusting & { node: GraphNode }): ReactNode {
  const preview = useResults(({ previews }) => previews.get(node.id)?.preview);
  const { id, params } = node;
  const name = isAsset(params.file) ? params.file.name : undefined;
  return (
    <article className="texture-photo" data-node={id}>
      <PhotoPicture id={id} />
      <div className="actions">
        <button
          className="button"
          title="Choose another photo, or drop one here."
          onClick={() => void choosePhotosFor(id)}
        >
          <ImagePlus /> <span>{name ?? 'Choose a photo'}</span>
        </button>
        {preview?.type === 'image' && (
          <span className="muted">
            {preview.width}×{preview.height}
          </span>
        )}
        {name && (
          <IconButton icon={Crop} label={`Use a part of ${name}`} onClick={() => void chooseWindowAgain(node)} />
        )}
        {id !== TEXTURE_NODES.photo && (
          <IconButton icon={X} label={`Remove ${name ?? 'this photo'}`} onClick={() => removePhoto(id)} />
        )}
      </div>
      <Stages id={id} {...adjusting} />
    </article>
  );
}

/** Each photo with the stages of it that can be corrected by hand. */
export function Photos(adjusting: Adjusting): ReactNode {
  const { graph, catalog } = useScope();
  const cards = photoNodes(graph, catalog).map((node) => <PhotoCard key={node.id} node={node} {...adjusting} />);
  return (
    <>
      <div className="panel-bar">
        <h2>{cards.length > 1 ? `${cards.length} photos` : 'Photo'}</h2>
        <span className="muted" />
        <button
          className="button quiet"
          title="Several photos of one surface give more variety."
          onClick={() => void addPhotos()}
        >
          <Plus /> Add a photo
        </button>
      </div>
      <div className="inspector-body">
        {cards.at(0)}
        <Advice />
        {cards.slice(1)}
        {graph.nodes.some(({ type }) => type === 'estimate-height') && <p className="muted">{ESTIMATES}</p>}
        <Findings />
      </div>
    </>
  );
}
