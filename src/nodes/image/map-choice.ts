// The parameters that name one map of an image.
import type { RunContext } from '../../graph-runtime/node-api/define.ts';
import { choice, type ChoiceParam, text, type TextParam } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { namedChannels } from '../../ops/image/channels.ts';
import { stretchedOver } from '../../ops/image/masks.ts';
import { asGrey, asRgb, sameSize, sizeText } from '../../ops/tensor/basics.ts';
import type { ChannelRole, Image } from '../../ops/values.ts';

const ROLES: Record<ChannelRole, string> = {
  colour: 'Colour',
  alpha: 'Alpha',
  normal: 'Normals (OpenGL)',
  height: 'Height',
  data: 'Data',
};

export function mapParams(role: ChannelRole = 'alpha'): { role: ChoiceParam<ChannelRole>; name: TextParam } {
  return {
    role: choice({
      label: 'Role',
      help: 'Colour nodes and networks see only colour. Warps turn normals.',
      options: ROLES,
      default: role,
      main: true,
    }),
    name: text({
      label: 'Name',
      help: 'An image can have many data maps.',
      default: 'roughness',
      maxLength: 40,
      when: { role: ['data'] },
      main: true,
    }),
  };
}

export function nameFor({ role, name }: { role: ChannelRole; name: string }): string {
  if (role !== 'data') return role;
  if (/^[^.]+$/.test(name.trim()) && !Object.hasOwn(ROLES, name.trim())) return name.trim();
  throw new InputError('A data map needs a name without a dot, and other than that of a role.');
}

/** A grey or RGB picture as a map for `image`, with the channels that its role needs. */
export function asMapOver(
  picture: Image,
  image: Image,
  role: ChannelRole,
  name: string,
  context: Pick<RunContext, 'note'>,
): Image {
  if (!sameSize(picture.pixels, image.pixels))
    context.note(`The ${name} map is stretched from ${sizeText(picture.pixels)} to ${sizeText(image.pixels)}.`);
  const stretched = stretchedOver(picture, image.pixels);
  const pixels =
    role === 'alpha' || role === 'height' ? asGrey(stretched) : role === 'normal' ? asRgb(stretched) : stretched;
  const encoding = role === 'colour' ? picture.encoding : image.encoding;
  return { pixels, tiles: image.tiles, encoding, channels: namedChannels(role, pixels.shape[3], name) };
}
