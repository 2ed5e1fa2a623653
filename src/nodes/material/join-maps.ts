import { defineNode, optional, type Port, type RunContext } from '../../graph-runtime/node-api/define.ts';
import { InputError } from '../../ops/errors.ts';
import { channelsOf, mapName, mapNames, MAX_IMAGE_CHANNELS } from '../../ops/image/channels.ts';
import { sizeOfImage } from '../../ops/image/tensors.ts';
import { interleave } from '../../ops/materials/estimates/interleave.ts';
import { MATERIAL_MAPS, type MaterialMapName } from '../../ops/materials/maps.ts';
import { asGrey, asRgb } from '../../ops/tensor/basics.ts';
import type { Image } from '../../ops/values.ts';
import { asMapOver } from '../image/map-choice.ts';
import { multichannel } from '../wire-types/image/index.ts';
import { mapOrMain, materialMap } from './relief.ts';

type AddedMap = Exclude<MaterialMapName, 'colour'>;

const ADDED_MAPS = Object.keys(MATERIAL_MAPS).filter((name) => name !== 'colour') as AddedMap[];

const mapInputs = Object.fromEntries(
  ADDED_MAPS.map((name) => [name, optional(multichannel(MATERIAL_MAPS[name].label))]),
) as Record<AddedMap, Port<Image | undefined>>;

function mapFor(name: AddedMap, wired: Image, over: Image, context: Pick<RunContext, 'note'>): Image {
  if (name === 'normal' && mapNames(wired)[0] === 'normalDX')
    throw new InputError(
      "A material holds OpenGL's normals, and these are DirectX's. Material output turns them for an engine.",
    );
  const { role, channels } = MATERIAL_MAPS[name];
  const { pixels } = asMapOver(mapOrMain(wired, name), over, role, name, context);
  return materialMap(name, channels === 1 ? asGrey(pixels) : asRgb(pixels), over);
}

export default defineNode({
  id: 'join-maps',
  version: 1,
  title: 'Join maps',
  summary: 'Makes one material of a colour and its other maps.',
  help: 'Colour may be a whole material: its maps stay, unless one is wired in their place. A map of another size is stretched to fit.',
  inputs: { image: multichannel('Colour'), ...mapInputs },
  params: {},
  outputs: { image: multichannel('Material') },
  onCpu: true,
  cheap: true,
  run({ image, ...wired }, _, context) {
    const names = new Set([...Object.keys(MATERIAL_MAPS), ...mapNames(image)]);
    const added = new Map<string, Image | undefined>(
      ADDED_MAPS.map((name) => [name, wired[name] && mapFor(name, wired[name], image, context)]),
    );
    const sources = [...names].flatMap((name) => {
      const from = added.get(name) ?? image;
      return channelsOf(from)
        .map((named, channel) => ({ named, channel, pixels: from.pixels }))
        .filter(({ named }) => mapName(named) === name);
    });
    if (sources.length > MAX_IMAGE_CHANNELS) throw new InputError(`An image may have ${MAX_IMAGE_CHANNELS} channels.`);
    const pixels = interleave(sources, sizeOfImage(image));
    return { image: { ...image, pixels, channels: sources.map(({ named }) => named) } };
  },
});
