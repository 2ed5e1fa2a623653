import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { mapNames } from '../../ops/image/channels.ts';
import { mapTensor, sizeOf, valuesOf } from '../../ops/materials/estimates/planes.ts';
import { papers } from '../catalog/papers.ts';
import { borders, withBorders } from '../image/borders.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { depth, mapOrMain, materialMap } from './relief.ts';

/** A relief of less than this many pixels is rounding error, and is not stretched to black and white. */
const LEAST_DEPTH = 0.1;

export default defineNode({
  id: 'height-from-normal',
  version: 1,
  title: 'Height from normal',
  summary: 'Recovers a height map from a normal map.',
  help: "It finds the surface whose slopes are nearest to those of the image's normal map, or of the image itself. The lowest point is black and the highest white, and Depth is how many pixels lie between them. A map that tiles gives a height that tiles. Sheer steps leave no trace in normals, so they are lost.",
  formula: String.raw`\nabla^2 h = \partial_x p + \partial_y q, \quad (p, q) = -\frac{(n_x, n_y)}{n_z}`,
  source: papers.frankot1988,
  departures:
    'Derivatives are differences between neighbours. Along an axis that does not tile, cosines are the basis.',
  inputs: { image: multichannel('Normal') },
  params: {
    convention: choice({
      label: 'Convention',
      help: "Of a plain picture. A material's normals are always OpenGL's.",
      options: { opengl: 'OpenGL (green up)', directx: 'DirectX (green down)' },
      default: 'opengl',
      main: true,
    }),
    borders: borders(),
  },
  outputs: { image: image('Height'), depth: depth() },
  onCpu: true,
  async run({ image }, { convention, borders }, context) {
    const names = mapNames(image);
    const isNamed = names.includes('normal');
    if (!isNamed && names.slice(1).some((name) => name !== 'alpha'))
      throw new InputError(`The image has no normal map, only ${names.join(', ')}.`);
    const normals = await withBorders(mapOrMain(image, 'normal'), borders, context);
    if (normals.pixels.shape[3] !== 3) throw new InputError('A normal map has three channels, and this is grey.');
    const greenUp = isNamed || (convention === 'opengl' && names[0] !== 'normalDX');
    const { integrateNormals } = await import('../../ops/materials/estimates/integrate-normals.ts');
    const size = sizeOf(normals.pixels);
    const heights = integrateNormals(valuesOf(normals.pixels), size, normals.tiles, greenUp);
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < heights.length; i++) {
      if (heights[i] < low) low = heights[i];
      if (heights[i] > high) high = heights[i];
    }
    const depth = Math.max(LEAST_DEPTH, high - low);
    for (let i = 0; i < heights.length; i++) heights[i] = 0.5 + (heights[i] - (low + high) / 2) / depth;
    return { image: materialMap('height', mapTensor(heights, size), normals), depth };
  },
});
