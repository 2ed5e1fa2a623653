import type { ReactNode } from 'react';
import type { DiagramPreview } from '../../nodes/wire-types/field.ts';
import { SourceStage } from '../viewer/OverlayStage.tsx';
import { PictureThumbnail } from '../viewer/PictureImage.tsx';
import { PreviewStage } from '../viewer/PreviewStage.tsx';
import type { ViewProps } from '../viewer/view-props.ts';
import type { ValueView } from './registry.ts';

/** A field that only passes through the node has no photos there. */
function Content({ preview, node, source }: ViewProps & { preview: DiagramPreview }): ReactNode {
  if (source.port !== 'field' || node.bypassed) return <PreviewStage preview={preview} />;
  const { picture, width, height } = preview;
  return <SourceStage key={[width, height].join()} id={node.id} legend="field" {...{ picture, width, height }} />;
}

export default {
  Content,
  caption: ({ caption }) => caption,
  Thumbnail: PictureThumbnail,
  thumbnailHeight: 146,
} satisfies ValueView<DiagramPreview>;
