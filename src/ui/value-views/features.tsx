import type { FeaturesPreview } from '../../nodes/wire-types/features.ts';
import { showsMatrices } from '../viewer/matrices/shows-matrices.ts';
import { PictureThumbnail } from '../viewer/PictureImage.tsx';
import { SheetStage } from '../viewer/SheetStage.tsx';
import { CsvDownload } from '../viewer/ToolbarButtons.tsx';
import { Chooser } from '../widgets/Chooser.tsx';
import type { ValueView } from './registry.ts';

export default {
  Content: SheetStage,
  caption({ layers, part }) {
    const layer = layers.find(({ name }) => name === part);
    return layer ? `${layer.channels} ${layer.channels === 1 ? 'map' : 'maps'} of ${layer.width}×${layer.height}` : '';
  },
  Toolbar: ({ preview, source, onPart, ...view }) => (
    <>
      {preview?.part && !showsMatrices(view) && (
        <Chooser
          label="Layer to show"
          title={preview.source}
          options={preview.parts.map((name) => [name, name])}
          value={preview.part}
          onChange={onPart}
        />
      )}
      {preview?.statistic && <CsvDownload source={source} />}
    </>
  ),
  Thumbnail: PictureThumbnail,
  thumbnailHeight: 109,
  alwaysLarge: true,
  fileLabel: 'CSV',
  names({ layers }) {
    const names = layers.map(({ name }) => name);
    return { names, standard: names };
  },
} satisfies ValueView<FeaturesPreview>;
