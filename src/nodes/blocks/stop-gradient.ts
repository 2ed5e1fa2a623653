import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { mapLayers } from '../../ops/features/layers.ts';
import { detach } from '../../ops/tensor/with-gradient.ts';
import { features } from '../wire-types/features.ts';

export default defineNode({
  id: 'stop-gradient',
  version: 1,
  title: 'Stop gradient',
  summary: 'Passes a value on, and has the solver treat it as a constant.',
  help: 'With it the candidate can chase a changed copy of itself. Such a loss has no true gradient, so use Adam.',
  inputs: { features: features('Value') },
  params: {},
  outputs: { features: features('Held') },
  differentiable: true,
  locality: pointwise,
  run: ({ features }) => ({ features: mapLayers(features, (map) => detach(map)) }),
  pytorch: ({ features }, _, py) => py.call('map_layers', [features, 'torch.detach']),
});
