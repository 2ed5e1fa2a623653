import * as tf from '@tensorflow/tfjs-core';
import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { axes, choice, file, number, strokes, toggle } from '../../graph-runtime/node-api/params.ts';
import { drawMask, maskOfRaster, maskOver, maskValues, paintedOver } from '../../ops/image/masks.ts';
import { sameSize, sizeText } from '../../ops/tensor/basics.ts';
import { colourFor, image, multichannel } from '../wire-types/image/index.ts';

const shaped = { file: [null], shape: ['ellipse', 'rectangle', 'left', 'top', 'brightness'] };

const PYTHON = `
def draw_mask(image, file, shape, extent, softness, axes, invert):
    if file:
        inside, tiles = mask_over(file, image.pixels), False
    else:
        down, across = tiles_along(axes if shape == "rectangle" else True)
        y, x = torch.meshgrid(*((2 * torch.arange(n).double() + 1) / n - 1 for n in image.pixels.shape[2:]), indexing="ij")
        outness = {"ellipse": x.hypot(y), "rectangle": (x * across).abs().maximum((y * down).abs())}
        outness.update(left=(x + 1) / 2, top=(y + 1) / 2, none=x + math.inf)
        out = 1 - as_grey(main_map(image).pixels) if shape == "brightness" else outness[shape][None, None].to(image.pixels)
        inside = ((extent - out) / max(softness, 1e-6) + 0.5).clamp(0, 1)
        tiles = image.tiles if shape == "brightness" else shape not in ("left", "top")
    return Image(1 - inside if invert else inside, tiles)`;

const STROKES = `
def paint_strokes(mask, strokes):
    """A stroke is whether it erases, its radius as a share of the longer side, and x and y in turn as shares."""
    height, width = mask.pixels.shape[2:]
    paint = np.full((height, width), -1.0)
    for erase, share, points in strokes:
        radius = max(0.75, share * max(width, height))
        ends = [(x * width - 0.5, y * height - 0.5) for x, y in zip(points[::2], points[1::2])]
        for (ax, ay), (bx, by) in zip(ends[:1] + ends, ends):
            x = np.arange(max(0, math.ceil(min(ax, bx) - radius)), min(width, int(max(ax, bx) + radius) + 1))
            y = np.arange(max(0, math.ceil(min(ay, by) - radius)), min(height, int(max(ay, by) + radius) + 1))[:, None]
            dx, dy = bx - ax, by - ay
            along = (((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy or 1)).clip(0, 1)
            near = (x - ax - along * dx) ** 2 + (y - ay - along * dy) ** 2 <= radius**2
            paint[y, x] = np.where(near, not erase, paint[y, x])
    paint = mask.pixels.new_tensor(paint)
    return mask._replace(pixels=torch.where(paint < 0, mask.pixels, paint))`;

export default defineNode({
  id: 'mask',
  version: 1,
  title: 'Mask',
  summary: 'Marks a region of an image: by a shape, from a file, or as you paint it in the viewer.',
  help: 'It is white inside and black outside, at the size of the wired image. Strokes go over the shape or the file. Any input that takes a mask also takes any other picture, by its brightness.',
  inputs: { image: multichannel() },
  params: {
    shape: choice({
      label: 'Shape',
      help: 'Bright parts follows the wired image; the others ignore what is in it.',
      options: {
        none: 'Painted only',
        ellipse: 'Ellipse',
        rectangle: 'Rectangle',
        left: 'Left part',
        top: 'Top part',
        brightness: 'Bright parts',
      },
      default: 'ellipse',
      when: { file: [null] },
      main: true,
    }),
    extent: number({
      label: 'Extent',
      help: 'How far the region reaches.',
      default: 0.5,
      min: 0,
      max: 1.5,
      slider: [0, 1],
      when: shaped,
      main: true,
    }),
    axes: axes({
      label: 'Bounded',
      help: 'The axes along which the rectangle has its extent. Along another it spans the picture, as a band.',
      default: true,
      when: { file: [null], shape: ['rectangle'] },
      added: true,
    }),
    softness: number({ label: 'Softness', help: 'The width of its edge.', default: 0, min: 0, max: 1, when: shaped }),
    invert: toggle({ label: 'Invert', help: 'Swaps inside and outside, before any strokes.', default: false }),
    file: file({
      label: 'File',
      help: 'A picture to use in place of the shape: its opaque parts if it has clear ones, or else its bright parts.',
    }),
    normalize: toggle({
      label: 'Normalize file',
      help: "Counts the file's strongest marks in full, also if they are coloured, grey or half clear.",
      default: false,
      added: true,
    }),
    strokes: strokes({ label: 'Strokes', help: 'What was painted and erased.' }),
  },
  outputs: { image: image('Mask') },
  differentiable: true,
  load: async (_, { file, normalize }, { host }) =>
    file ? maskOfRaster(await host.readImage(file.hash), normalize) : undefined,
  run({ image: maps }, options, context) {
    const image = options.shape === 'brightness' ? colourFor('Image', maps, (text) => context.note(text)) : maps;
    const { loaded } = context;
    if (loaded && !sameSize(loaded.pixels, image.pixels))
      context.note(`The file is stretched to ${sizeText(image.pixels)}.`);
    const base = loaded ? { ...loaded, pixels: maskOver(loaded, image.pixels) } : drawMask(image, options);
    const pixels = options.invert ? tf.sub<tf.Tensor4D>(1, base.pixels) : base.pixels;
    return { image: { ...base, pixels: paintedOver(pixels, options.strokes), warp: image.warp } };
  },
  async pytorch({ image }, { shape, extent, softness, axes, invert, file, normalize, strokes }, py) {
    const stored = file ? maskValues(await py.host.readImage(file.hash), normalize) : undefined;
    if (normalize) py.depart('A file that is given to the script is not normalized.');
    const given = py.once(py.picture('file', stored));
    const mask = py.call(py.define(PYTHON), [image, given], { shape, extent, softness, axes, invert });
    if (strokes.length === 0) return mask;
    const painted = strokes.map(({ erase, radius, points }) => [erase, radius, points]);
    return py.call(py.define(STROKES), [mask, py.literal(painted)]);
  },
});
