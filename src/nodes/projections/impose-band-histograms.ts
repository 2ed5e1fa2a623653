import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { papers } from '../catalog/papers.ts';
import { pyramidKind } from '../parametric/model-params.ts';
import { projection, switchedOn } from './projection-node.ts';

export default defineNode({
  id: 'impose-band-histograms',
  version: 1,
  title: 'Band histograms',
  summary: "Gives each band of a pyramid the histogram of the exemplar's.",
  help: 'The picture is split into bands, each is matched apart, and they are added up again. That sets how much detail there is at each scale and orientation, and how sparse it is. Without it, the picture stays white noise.',
  formula: String.raw`b_{s,k} \leftarrow F_{e_{s,k}}^{-1}\big(F_{b_{s,k}}(b_{s,k})\big)`,
  source: papers.heeger1995,
  inputs: {},
  params: { on: switchedOn(), pyramid: pyramidKind() },
  outputs: { projection: projection() },
  run: (_, { on, pyramid }) => ({
    projection: { kind: 'projection' as const, projection: { name: 'band-histograms' as const, pyramid }, on },
  }),
});
