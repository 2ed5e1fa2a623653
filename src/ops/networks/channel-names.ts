// What a network's channels respond to. Only the wavelet network's are known, since its filters are designed.
import type { NetworkModel } from '../values.ts';

/** The angle is that of the line or edge, anticlockwise from the horizontal. */
function gabors(axis: string, orientations: number): string[] {
  return Array.from({ length: orientations }, (_, n) => (270 - (180 * n) / orientations) % 180).flatMap((angle) => [
    `${axis} line ${angle}°`,
    `${axis} edge ${angle}°`,
  ]);
}

/** In the order of `waveletFilters`. */
const WAVELET_CHANNELS = [
  ...gabors('brightness', 8),
  ...['brightness', 'red–green', 'yellow–blue'].flatMap((axis) => [axis, `${axis} spot`]),
  ...gabors('red–green', 2),
  ...gabors('yellow–blue', 2),
].flatMap((filter) => [`${filter} +`, `${filter} −`]);

/** `channel` counts from 0. Undefined if it has no name, or if the layer no longer has the network's channels. */
export function channelName(
  model: NetworkModel | undefined,
  layer: { name: string; channels: number },
  channel: number,
): string | undefined {
  const { length } = WAVELET_CHANNELS;
  const level = Number(/^level(\d)/.exec(layer.name)?.[1]);
  if (model !== 'wavelet' || !level || layer.channels !== (level === 1 ? length : 2 * length)) return undefined;
  return channel < length ? WAVELET_CHANNELS[channel] : `${WAVELET_CHANNELS[channel - length]}, finer level`;
}
