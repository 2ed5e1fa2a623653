// Measure's figures for a picture that a graph made earlier. The node is in no palette: it is added to that graph for
// one evaluation.
import { freeId } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { defineNode, type NodeDefinition, optional } from '../../graph-runtime/node-api/define.ts';
import { text } from '../../graph-runtime/node-api/params.ts';
import { type Bitmap, cropBitmap, type Size } from '../../ops/image/bitmap.ts';
import { sizeOfImage, toBitmap } from '../../ops/image/tensors.ts';
import { quantised, seamOf } from '../../ops/measures/pixel-measures.ts';
import { type Measures, tableOf } from '../../ops/measures/table.ts';
import { crop } from '../../ops/tensor/resample.ts';
import type { NetworkModel } from '../../ops/values.ts';
import { features } from '../wire-types/features.ts';
import { image } from '../wire-types/image/index.ts';
import { network } from '../wire-types/network.ts';
import { loadJudge, measurer } from './measuring.ts';
import { exemplarOf, MEASURED_SIDE, referenceOf } from './study-graph.ts';

const TYPE = 'result-measure';

function middleOf(size: Size): Size & { left: number; top: number } {
  const width = Math.min(size.width, MEASURED_SIDE);
  const height = Math.min(size.height, MEASURED_SIDE);
  return { left: (size.width - width) >> 1, top: (size.height - height) >> 1, width, height };
}

/** Of a part of the picture there is no seam, and against a part of the exemplar there is no copied share. */
export function resultMeasure(picture: Bitmap, isWhole: boolean): NodeDefinition {
  const declaration = defineNode({
    id: TYPE,
    version: 1,
    title: 'Measure',
    summary: 'Scores a stored picture against its exemplar.',
    inputs: { exemplar: optional(image('Exemplar')), network: network() },
    params: { picture: text({ label: 'Picture', help: 'Its hash, for the cache key.', default: '', maxLength: 80 }) },
    outputs: { measures: features('Measures') },
    load: ({ network }, _, context) => loadJudge(network, context),
    async run({ exemplar }, _, { loaded }, task) {
      const measures: Measures = {};
      if (exemplar) {
        const size = sizeOfImage(exemplar);
        const middle = await toBitmap({ ...exemplar, pixels: crop(exemplar.pixels, middleOf(size), 'zero') });
        const measure = measurer(middle, loaded, task);
        const { distance, structure, copied } = await measure(cropBitmap(picture, middleOf(picture)));
        Object.assign(
          measures,
          { distance, structure },
          Math.max(size.width, size.height) <= MEASURED_SIDE && { copied },
        );
      }
      if (isWhole) measures.seam = seamOf(quantised(picture));
      return { measures: tableOf([{ label: 'result', measures }]) };
    },
  });
  return { ...declaration, category: 'Study' };
}

/** The document with that node wired to its exemplar, and the node's id. */
export function withResultMeasure(
  document: GraphDocument,
  picture: string,
  model: NetworkModel,
): { document: GraphDocument; id: string } {
  const exemplar = exemplarOf(document);
  const common: Pick<GraphNode, 'version' | 'position'> = { version: 1, position: [0, 0] };
  const judge = { ...common, id: freeId(document, 'judge'), type: 'network', params: { model }, inputs: {} };
  const inputs = {
    network: { node: judge.id, port: 'network' },
    ...(exemplar && { exemplar: { node: referenceOf(document, exemplar).id, port: 'image' } }),
  };
  const measure = { ...common, id: freeId(document, TYPE), type: TYPE, params: { picture }, inputs };
  return { document: { ...document, nodes: [...document.nodes, judge, measure] }, id: measure.id };
}
