import { constant, defineNode, optional, pointwise } from '../../graph-runtime/node-api/define.ts';
import { text } from '../../graph-runtime/node-api/params.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { mainMap, withOtherMaps } from '../../ops/image/channels.ts';
import { coloursByBrightness, parseColours, throughRamp } from '../../ops/image/ramp.ts';
import { filterInStrips } from '../../ops/image/regions.ts';
import { toBitmap } from '../../ops/image/tensors.ts';
import { asGrey } from '../../ops/tensor/basics.ts';
import { image, multichannel } from '../wire-types/image/index.ts';

const EXEMPLAR = { side: 128, stops: 6 };

const STOPS = `
def colours_by_brightness(image, side, stops):
    """At even ranks of brightness, the mean of 3% of the pixels."""
    height, width = image.pixels.shape[2:]
    small = resize_image(image, *zoomed_size(width, height, min(1, side / max(width, height))), "linear")
    colours = as_rgb(small.pixels)[0].flatten(1).double()
    colours = colours[:, (3 * colours[0] + 6 * colours[1] + colours[2]).sort(stable=True).indices]
    count = math.ceil(0.03 * colours.shape[1])
    firsts = [stop * (colours.shape[1] - count) // (stops - 1) for stop in range(stops)]
    return [colours[:, first : first + count].mean(1).tolist() for first in firsts]`;

const PYTHON = `
def apply_ramp(image, colours):
    """Straight lines between evenly spaced colours, as a sum of hinges: one at each colour."""
    grey = as_grey(main_map(image).pixels)
    colours, last = grey.new_tensor(colours), len(colours) - 1
    bends = F.pad(colours.diff(dim=0) * last, (0, 0, 1, 1)).diff(dim=0)
    hinges = (grey - grey.new_tensor([stop / last for stop in range(last + 1)])[:, None, None]).relu()
    return with_colour(image, mix_channels(hinges, bends) + colours[0, :, None, None])`;

export default defineNode({
  id: 'colour-ramp',
  version: 1,
  title: 'Colour ramp',
  summary: 'Gives each brightness a colour.',
  help: "With an exemplar wired, the ramp is that picture's colours from dark to bright.",
  inputs: { image: multichannel(), exemplar: optional(constant(image('Exemplar'))) },
  params: {
    colours: text({
      label: 'Colours',
      help: 'From black to white, evenly spaced, as #rrggbb. They are used if no exemplar is wired.',
      default: '#14213d #b5502f #f2d8a7',
      maxLength: 200,
    }),
  },
  outputs: { image: image() },
  differentiable: true,
  locality: pointwise,
  load: async ({ exemplar }, { colours }) =>
    exemplar ? coloursByBrightness(await toBitmap(exemplar, EXEMPLAR.side), EXEMPLAR.stops) : parseColours(colours),
  run({ image }, _, { loaded }) {
    const coloured = filterInStrips([image], 0, (strip) => {
      const colour = mainMap(strip);
      const [, height, width] = colour.pixels.shape;
      assertFitsInMemory([{ fixed: 0, perPixel: 12 * loaded.length + 24 }], height, width);
      return withOtherMaps(
        { ...colour, pixels: throughRamp(asGrey(colour.pixels), loaded), encoding: undefined },
        strip,
      );
    });
    return { image: coloured };
  },
  pytorch({ image, exemplar }, { colours }, py) {
    const stops = exemplar
      ? py.once(py.call(py.define(STOPS), [exemplar], EXEMPLAR))
      : py.literal(parseColours(colours));
    return py.call(py.define(PYTHON), [image, stops]);
  },
});
