import { defineNode, type RunContext } from '../../graph-runtime/node-api/define.ts';
import {
  choice,
  type ChoiceParam,
  number,
  type NumberParam,
  text,
  type TextParam,
  toggle,
  type ToggleParam,
} from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { channelsOf, namedChannels } from '../../ops/image/channels.ts';
import { sizeOfImage } from '../../ops/image/tensors.ts';
import { type ChannelSource, interleave } from '../../ops/materials/estimates/interleave.ts';
import type { Image } from '../../ops/values.ts';
import { multichannel } from '../wire-types/image/index.ts';

const SLOTS = { red: 'Red', green: 'Green', blue: 'Blue', alpha: 'Alpha' };
type Slot = keyof typeof SLOTS;

/** By the names of the channels. */
const SOURCES = {
  occlusion: 'Occlusion',
  roughness: 'Roughness',
  metalness: 'Metalness',
  height: 'Height',
  A: 'Opacity',
  R: 'Colour red',
  G: 'Colour green',
  B: 'Colour blue',
  'normal.X': 'Normal x',
  'normal.Y': 'Normal y',
  'normal.Z': 'Normal z',
  named: 'Other channel',
  constant: 'Constant',
  none: 'None',
};
type Source = keyof typeof SOURCES;

/** What engines assume of a material that lacks the map. */
const NEUTRAL: Partial<Record<Source, number>> = { occlusion: 1, roughness: 1, metalness: 0, A: 1 };

type SlotParams<S extends Slot> = Record<S, ChoiceParam<Source>> &
  Record<`${S}Name`, TextParam> &
  Record<`${S}Value`, NumberParam> &
  Record<`${S}Invert`, ToggleParam>;

function slotParams<S extends Slot>(slot: S, source: Source): SlotParams<S> {
  const label = SLOTS[slot];
  const channels = Object.keys(SOURCES).filter((name) => name !== 'constant' && name !== 'none');
  return {
    [slot]: choice({
      label,
      help: `What the channel holds. None ${slot === 'alpha' ? 'leaves it out' : 'is black'}.`,
      options: SOURCES,
      default: source,
      main: slot !== 'alpha',
    }),
    [`${slot}Name`]: text({
      label: `${label} name`,
      help: 'A data map of one channel, or a channel such as emission.R.',
      default: '',
      maxLength: 42,
      when: { [slot]: ['named'] },
    }),
    [`${slot}Value`]: number({
      label: `${label} value`,
      help: 'The same at every pixel.',
      default: 1,
      min: 0,
      max: 1,
      when: { [slot]: ['constant'] },
    }),
    [`${slot}Invert`]: toggle({
      label: `Invert ${slot}`,
      help: "Takes 1 minus the value: smoothness from roughness, or DirectX's green from OpenGL's.",
      default: false,
      when: { [slot]: channels },
    }),
  } as SlotParams<S>;
}

function channelSource(
  image: Image,
  source: Source,
  name: string,
  invert: boolean,
  context: Pick<RunContext, 'note'>,
): ChannelSource {
  const names = channelsOf(image).map((channel) => channel.name);
  const wanted = source === 'named' ? name.trim() : source;
  const channel = names.indexOf(/^[RGB]$/.test(wanted) && names.includes('Y') ? 'Y' : wanted);
  if (channel >= 0) return { pixels: image.pixels, channel, invert };
  const neutral = NEUTRAL[source];
  if (neutral === undefined) throw new InputError(`The image has no channel "${wanted}", only ${names.join(', ')}.`);
  context.note(`The image has no ${SOURCES[source].toLowerCase()}, so that is taken as ${neutral}.`);
  return invert ? 1 - neutral : neutral;
}

export default defineNode({
  id: 'pack-channels',
  version: 1,
  title: 'Pack channels',
  summary: "Puts up to four of a material's maps into the red, green, blue and alpha of one picture.",
  help: "By default it packs occlusion, roughness and metalness (ORM). The result is data, so an Output writes its values as they are. For an engine's usual packing, Material output is enough.",
  inputs: { image: multichannel('Material') },
  params: {
    ...slotParams('red', 'occlusion'),
    ...slotParams('green', 'roughness'),
    ...slotParams('blue', 'metalness'),
    ...slotParams('alpha', 'none'),
  },
  outputs: { image: multichannel('Packed') },
  onCpu: true,
  cheap: true,
  run({ image }, params, context) {
    const slots = (Object.keys(SLOTS) as Slot[]).filter((slot) => slot !== 'alpha' || params.alpha !== 'none');
    const sources = slots.map((slot) => {
      const source = params[slot];
      if (source === 'none') return 0;
      if (source === 'constant') return params[`${slot}Value`];
      return channelSource(image, source, params[`${slot}Name`], params[`${slot}Invert`], context);
    });
    const channels = [...namedChannels('data', 3, 'packed'), ...namedChannels('alpha', 1)].slice(0, slots.length);
    return {
      image: { pixels: interleave(sources, sizeOfImage(image)), channels, tiles: image.tiles, warp: image.warp },
    };
  },
});
