// The pictures of a photo or a set in the texture view's side panel.
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { branchOf } from '../../graph-runtime/document/several-files.ts';
import type { Picture } from '../../ops/image/bitmap.ts';
import { useCatalog, useScope } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { isStale, useResults } from '../engine/results.ts';
import { firstSourceOf, titleOf } from '../graph/nodes.ts';
import { withMask } from '../viewer/overlays.ts';
import { PictureImage } from '../viewer/PictureImage.tsx';
import { viewerParamOf } from '../viewer/viewer-param.ts';
import { useDraft } from './draft.ts';
import { TEXTURE_NODES } from './texture-graph.ts';
import { useUpToDate } from './use-current.ts';

export interface Adjusting {
  /** The stage that the viewer shows. */
  adjusted: string | undefined;
  onAdjust: (id: string | undefined) => void;
}

/** Enough for the side panel on a screen with two device pixels to each CSS pixel. */
const PHOTO_SIDE = 720;

function usePicture(id: string | undefined): Picture | undefined {
  return useResults(({ previews }) => {
    const preview = previews.get(id ?? '')?.preview;
    return preview && 'picture' in preview ? preview.picture : undefined;
  });
}

/**
 * Shows the draft's photo, then the thumbnail. A larger preview is requested after the result, so as not to delay it.
 */
export function PhotoPicture({ id }: { id: string }): ReactNode {
  const small = usePicture(id);
  const draft = useDraft(id);
  const ready = useUpToDate(TEXTURE_NODES.result);
  const [sharp, setSharp] = useState<{ of: Picture; picture: Picture }>();
  const picture = sharp && sharp.of === small ? sharp.picture : small;
  useEffect(() => {
    if (!ready || !small || picture !== small) return;
    const sharpen = async (): Promise<void> => {
      const preview = await (await engine()).view(id, { large: true, side: PHOTO_SIDE });
      if (preview?.type === 'image') setSharp({ of: small, picture: preview.picture });
    };
    sharpen().catch(reportError);
  }, [id, ready, small, picture]);
  const shown = picture ?? (draft?.type === 'image' ? draft.picture : undefined);
  return <span className="texture-thumbnail">{shown && <PictureImage picture={shown} />}</span>;
}

/** A painted mask is shown as a tint over the picture that it belongs to. */
function StagePicture({ node }: { node: GraphNode }): ReactNode {
  const spec = useCatalog().get(node.type);
  const painted = viewerParamOf(spec)?.param.kind === 'strokes';
  const under = usePicture(painted ? firstSourceOf(node, spec)?.node : undefined);
  const picture = usePicture(node.id);
  const shown = useMemo(() => (under && picture ? withMask(under, picture) : picture), [under, picture]);
  const stale = useResults((results) => isStale(results, node.id));
  return (
    <span className="texture-thumbnail" data-stale={stale}>
      {shown && <PictureImage picture={shown} />}
    </span>
  );
}

/** The stages behind the source `id` that can be corrected by hand. */
export function Stages({ id, adjusted, onAdjust }: Adjusting & { id: string }): ReactNode {
  const { graph, catalog } = useScope();
  const stages = branchOf(graph, id, catalog).branch.filter(({ type }) => viewerParamOf(catalog.get(type)));
  return (
    <div className="texture-stages">
      {stages.map((stage) => (
        <button
          key={stage.id}
          title="See this stage, and correct it"
          aria-pressed={stage.id === adjusted}
          onClick={() => onAdjust(stage.id === adjusted ? undefined : stage.id)}
        >
          <StagePicture node={stage} />
          {titleOf(stage, catalog)}
        </button>
      ))}
    </div>
  );
}
