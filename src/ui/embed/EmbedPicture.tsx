import { Grid2x2 } from 'lucide-react';
import { lazy, type ReactNode, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { Picture } from '../../ops/image/bitmap.ts';
import { useProducer, useShownId } from '../engine/producer.ts';
import { isComputing, isStale, useResults } from '../engine/results.ts';
import { savesImage, useGraphNode } from '../graph/nodes.ts';
import { nodeViewOf } from '../node-views/registry.ts';
import { isMaterialOutput } from '../texture/texture-graph.ts';
import { NodeViewer } from '../viewer/NodeViewer.tsx';
import { PictureImage } from '../viewer/PictureImage.tsx';
import { useLargePreview } from '../viewer/use-large-preview.ts';
import { IconButton } from '../widgets/IconButton.tsx';

const EmbedMaterial = lazy(() => import('./EmbedMaterial.tsx'));

function useExemplarPicture(): Picture | undefined {
  const preview = useResults(({ previews }) => previews.get('exemplar')?.preview);
  return preview && 'picture' in preview ? preview.picture : undefined;
}

/** Plain images, unlike the editor's stage, take neither the wheel nor a swipe from the page. */
function PlainPicture({ node }: { node: GraphNode }): ReactNode {
  const id = useShownId(node);
  const preview = useLargePreview(id);
  const stale = useResults((results) => isStale(results, id));
  const busy = useResults(isComputing);
  const state = useResults(({ statuses }) => statuses.get(node.id)?.state);
  const exemplar = useExemplarPicture();
  const [tiled, setTiled] = useState(false);
  const image = preview?.type === 'image' ? preview : undefined;
  const failed = state === 'failed' || state === 'blocked';
  if (!image)
    return (
      <div className="embed-stage embed-waiting">
        {exemplar && <PictureImage picture={exemplar} label="The exemplar" />}
        <p className="muted">
          {failed
            ? 'No picture yet: see the message.'
            : busy || !state
              ? 'Working…'
              : `Press Run to make the picture${exemplar ? ' from this exemplar' : ''}.`}
        </p>
      </div>
    );
  const { picture, width, height, tiles } = image;
  const copies = tiled && tiles === true ? 4 : 1;
  return (
    <div className="embed-stage embed-picture">
      <div data-stale={stale} data-copies={copies} style={{ '--ratio': width / height } as object}>
        {Array.from({ length: copies }, (_, i) => (
          <PictureImage key={i} picture={picture} label={i === 0 ? `The result, ${width}×${height}` : ''} />
        ))}
      </div>
      {stale && !busy && !failed && <span className="stage-caption">Out of date. Press Run.</span>}
      {tiles === true && (
        <IconButton icon={Grid2x2} label="Show it tiled" aria-pressed={tiled} onClick={() => setTiled(!tiled)} />
      )}
    </div>
  );
}

/** What is more than a picture, such as an animation or a live automaton, gets the editor's viewer. */
export function EmbedPicture({ node }: { node: GraphNode | undefined }): ReactNode {
  const producer = useGraphNode(useProducer(node));
  const id = useShownId(node);
  const hasPreview = useResults(({ previews }) => previews.has(id));
  if (!node)
    return (
      <div className="embed-stage embed-waiting">
        <p className="muted">This graph has no Output. Its nodes show their own results, under Graph.</p>
      </div>
    );
  if (isMaterialOutput(node) && hasPreview) return <EmbedMaterial id={id} />;
  if (savesImage(node) && !nodeViewOf(producer?.type)?.Viewer) return <PlainPicture node={node} />;
  return (
    <div className="embed-stage viewer">
      <NodeViewer node={node} />
    </div>
  );
}
