import type { DiagramPreview } from '../../nodes/wire-types/field.ts';
import { PictureThumbnail } from '../viewer/PictureImage.tsx';
import { PreviewStage } from '../viewer/PreviewStage.tsx';
import type { ValueView } from './registry.ts';

export default {
  Content: PreviewStage,
  caption: ({ caption }) => caption,
  Thumbnail: PictureThumbnail,
  thumbnailHeight: 146,
} satisfies ValueView<DiagramPreview>;
