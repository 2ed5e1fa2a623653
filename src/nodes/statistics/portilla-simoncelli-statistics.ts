import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { toBitmap } from '../../ops/image/tensors.ts';
import { colourAxesOf } from '../../ops/parametric/colour-axes.ts';
import { allStatisticsOf, countedEntries } from '../../ops/parametric/statistics.ts';
import { asRgb } from '../../ops/tensor/basics.ts';
import { papers } from '../catalog/papers.ts';
import { modelFor, modelParams } from '../parametric/model-params.ts';
import { features } from '../wire-types/features.ts';
import { image } from '../wire-types/image/index.ts';

export default defineNode({
  id: 'portilla-simoncelli-statistics',
  version: 1,
  title: 'Portilla–Simoncelli statistics',
  summary: 'The numbers that the Portilla–Simoncelli model keeps of a picture, to see and to export.',
  help: 'Each layer is one kind of statistic, named after its family. The CSV leaves out what symmetry repeats, so a grey picture has 710 rows at 4 scales, 4 orientations and a window of 7.',
  source: papers.portilla2000,
  inputs: { image: image() },
  params: modelParams(),
  outputs: { features: features('Statistics') },
  async run({ image }, params, context) {
    const source = await toBitmap(image);
    const model = modelFor(params, [source], context);
    assertFitsInMemory([{ fixed: 0, perPixel: 800 * model.orientations }], source.height, source.width);
    const layers = allStatisticsOf(asRgb(image.pixels), colourAxesOf(source), model)
      .map((statistic) => ({
        name: `${statistic.family}/${statistic.name}`,
        map: statistic.value,
        entries: countedEntries(statistic),
      }))
      .filter(({ entries }) => entries.length > 0)
      .sort((a, b) => b.entries.length - a.entries.length);
    context.note(`${layers.reduce((count, { entries }) => count + entries.length, 0)} statistics.`);
    return { features: { source: 'the Portilla–Simoncelli model', kind: 'model' as const, layers, tiles: false } };
  },
});
