import { InputError } from '../../ops/errors.ts';
import { channelsOf, mapNames } from '../../ops/image/channels.ts';
import type { Image } from '../../ops/values.ts';

export function assertSameChannels(candidate: Image, exemplar: Image): void {
  const [ours, theirs] = [candidate, exemplar].map((side) => String(channelsOf(side).map(({ name }) => name)));
  if (ours === theirs) return;
  throw new InputError(
    `The candidate has the maps ${mapNames(candidate).join(', ')}, but the exemplar ${mapNames(exemplar).join(', ')}. Start the Optimizer from Material noise of the exemplar, and set its Channels to All.`,
  );
}
