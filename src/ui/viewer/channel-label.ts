import { channelName } from '../../ops/networks/channel-names.ts';

/** Channels are shown counted from 1, as in Formula and in tables. */
export function channelLabel(...[model, layer, channel]: Parameters<typeof channelName>): string {
  const name = channelName(model, layer, channel);
  return `${channel + 1}${name ? ` (${name})` : ''}`;
}

/** All the digits that a 32-bit float has. */
export function exactValue(value: number): string {
  const rounded = Number(value.toPrecision(7));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}
