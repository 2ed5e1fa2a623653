import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { toggle } from '../../graph-runtime/node-api/params.ts';
import { largestShift } from '../../ops/geometry/warp.ts';
import { sizeOfImage } from '../../ops/image/tensors.ts';
import { fitBorders } from '../../ops/patches/fit-borders.ts';
import { latticeOver, percent, warpedImage } from '../photo/photo-images.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { tile } from '../wire-types/image/params.ts';
import { pattern } from '../wire-types/pattern.ts';

/** In pixels. A warp that moves nothing further is not worth resampling for. */
const NEGLIGIBLE_SHIFT = 1;

export default defineNode({
  id: 'fit-borders',
  version: 2,
  title: 'Fit borders',
  summary:
    'Trims a regular photo to whole cells and stretches it back to its size, so that its rows meet across the borders.',
  help: 'It prepares a photo that is to tile as it is. It also levels rows that are nearly level. A photo with no lattice passes unchanged.',
  inputs: { image: multichannel(), pattern: pattern() },
  params: {
    enabled: toggle({ label: 'Fit borders', help: 'Off passes the photo on as it is.', default: true, main: true }),
    tile: { ...tile(), help: 'The axes along which whole cells are to fit.' },
  },
  outputs: { image: image() },
  onCpu: true,
  cheap: true,
  async run({ image, pattern }, { enabled, tile }, context) {
    const size = sizeOfImage(image);
    const lattice = enabled && tile ? latticeOver(pattern, size) : undefined;
    if (!lattice) return { image };
    const fit = fitBorders(lattice, size, tile);
    const things = lattice.kind === 'grid' ? 'cells' : 'rows';
    if (!fit) context.note(`Whole ${things} would need too much of a stretch, so they may break at the borders.`);
    if (!fit || largestShift(fit.warp, size) < NEGLIGIBLE_SHIFT) return { image };
    const [across, down] = fit.stretch.map((factor) => percent(factor - 1));
    context.note(`Trimmed to ${fit.count} whole ${things}, and stretched by ${across} across and ${down} down.`);
    return { image: await warpedImage(image, { ...size, warp: fit.warp }) };
  },
});
