import { type Port, portOf } from '../../graph-runtime/node-api/define.ts';
import { plainStorage, type WireType } from '../../graph-runtime/values/wire-type.ts';
import { layerNames, modelTitle, standardLayers } from '../../ops/networks/layers.ts';
import type { Network } from '../../ops/values.ts';

export interface NetworkPreview {
  type: 'network';
  title: string;
  /** What a `names` parameter downstream can pick from, and what it gets by picking none. */
  names: string[];
  standard: string[];
}

export const networkType: WireType<Network, NetworkPreview> = {
  id: 'network',
  colour: { light: '#9256d9', dark: '#b98cf2' },
  shape: 'polygon(0 0, 100% 50%, 0 100%)',
  storage: plainStorage(),
  preview: ({ model }) => ({
    type: 'network',
    title: modelTitle(model),
    names: layerNames(model),
    standard: standardLayers(model),
  }),
};

export function network(label = 'Network'): Port<Network> {
  return portOf(networkType, label);
}
