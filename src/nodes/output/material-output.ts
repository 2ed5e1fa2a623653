import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { choice, toggle } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { mapNames, withMap } from '../../ops/image/channels.ts';
import { ENGINES } from '../../ops/materials/export/engines.ts';
import { MATERIAL_MAPS } from '../../ops/materials/maps.ts';
import { asMapOver } from '../image/map-choice.ts';
import { image, multichannel } from '../wire-types/image/index.ts';

export default defineNode({
  id: 'material-output',
  version: 1,
  title: 'Material output',
  summary: 'A finished material, to download as maps, as a .glb, or as a zip for an engine.',
  help: 'The command line writes each map as a PNG, a plane with the material as material.glb, and the zip of the chosen engine.',
  inputs: { image: multichannel('Material'), alpha: optional(image('Alpha')) },
  params: {
    engine: choice({
      label: 'Engine',
      help: "Adds a zip with that engine's file names, channel packing and normal direction.",
      options: { none: 'None', ...ENGINES },
      default: 'none',
      main: true,
    }),
    bitDepth: choice({
      label: 'Bit depth',
      help: 'Automatic gives 16 bits to a map whose values came from a file of more than 8. Height always has 16.',
      options: { auto: 'Automatic', '8': '8 bits', '16': '16 bits' },
      default: 'auto',
    }),
    embedGraph: toggle({
      label: 'Include graph',
      help: "On the command line, stores the graph and its source files in the colour map's PNG, so that anyone who has the file can rerun it; but not if they take over 20 MB. The zips and the .glb never hold them.",
      default: true,
    }),
  },
  outputs: { image: multichannel('Material') },
  role: 'output',
  cheap: true,
  run({ image: given, alpha }, _, context) {
    const image = alpha ? withMap(given, asMapOver(alpha, given, 'alpha', 'alpha', context)) : given;
    const names = mapNames(image);
    const others = names.filter((name) => !Object.hasOwn(MATERIAL_MAPS, name));
    if (others.length === names.length)
      throw new InputError(
        `The image has only ${others.join(', ')}, and a material's maps are ${Object.keys(MATERIAL_MAPS).join(', ')}. Name a map so, or use an Output.`,
      );
    if (others.length > 0)
      context.warn(`A material has no place for the image's ${others.join(', ')}. Save each through Pick map.`);
    if (image.encoding && image.encoding !== 'rgb')
      context.warn('Engines read colour as sRGB, and this is in another space. Convert it with Colour space.');
    return { image };
  },
});
