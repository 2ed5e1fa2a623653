import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { ModelPreview } from '../../nodes/wire-types/model/preview.ts';
import { edit } from '../documents/document.ts';
import { downloadResult } from '../files/export.ts';
import { PictureThumbnail } from '../viewer/PictureImage.tsx';
import { PreviewStage } from '../viewer/PreviewStage.tsx';
import type { ViewProps } from '../viewer/view-props.ts';
import { Chooser } from '../widgets/Chooser.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import { Gallery } from './model/Gallery.tsx';
import { NumbersLine } from './model/NumbersLine.tsx';
import type { ValueView } from './registry.ts';

function Content({ preview, node, spec, onPart }: ViewProps & { preview: ModelPreview }): ReactNode {
  const [picker] =
    Object.entries(spec?.params ?? {}).find(([, param]) => param.kind === 'number' && param.picks === 'gallery') ?? [];
  if (!preview.gallery || !picker) return <PreviewStage preview={preview} />;
  const onPick = (step: number): void => edit((document) => setParam(document, node.id, picker, step));
  return <Gallery gallery={preview.gallery} onPage={(page) => onPart(String(page))} onPick={onPick} />;
}

export default {
  Content,
  caption: ({ caption }) => caption,
  Toolbar: ({ preview, source, onPart }) => (
    <>
      {preview?.part && (
        <Chooser
          label="Part to show"
          options={preview.parts.map((name) => [name, name])}
          value={preview.part}
          onChange={onPart}
        />
      )}
      {preview?.saves && (
        <IconButton
          icon={Download}
          label="Download the model"
          onClick={() => void downloadResult(source.node, source.port)}
        />
      )}
    </>
  ),
  Footer: ({ preview }) => preview.numbers && <NumbersLine numbers={preview.numbers} />,
  Thumbnail: PictureThumbnail,
  thumbnailHeight: 109,
  alwaysLarge: true,
  // Rendering a model runs it, which slows its training.
  timeShare: 0.15,
  fileLabel: 'model',
} satisfies ValueView<ModelPreview>;
