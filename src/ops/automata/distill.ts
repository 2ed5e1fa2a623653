// The models of Distill's "Self-Organising Textures" (Niklasson, Mordvintsev, Randazzo and Levin, 2021).
import { decode } from 'fast-png';
import { z } from 'zod';
import { InputError } from '../errors.ts';
import { fixedFilters } from './filters.ts';
import { type Automaton, DEFAULT_PERCEPTION, DEFAULT_RULE, type Dense, MAX_CHANNELS, MAX_UNITS } from './model.ts';

const count = z.int().positive();
const layerSchema = z.object({
  data: z.string(),
  scale: z.number().min(0).max(1e6),
  /** The last row is the bias. */
  shape: z.tuple([count.max(MAX_UNITS + 1), count.max(MAX_UNITS).multipleOf(4)]),
  /** Columns and rows of tiles, one for each model. */
  layout: z.tuple([count.max(256), count.max(256)]),
});

export const distillSchema = z.object({
  model_names: z.array(z.string().max(200)).min(1),
  layers: z.tuple([layerSchema, layerSchema]),
});
export type DistillFile = z.infer<typeof distillSchema>;

const MAX_ATLAS_PIXELS = 16e6;

/** Decodes a layer's PNG. Alpha holds weights too, so a canvas, which premultiplies, cannot be used. */
function atlasOf({ data, shape, layout }: DistillFile['layers'][number]): Uint8Array {
  const width = (layout[0] * shape[1]) / 4;
  const height = layout[1] * shape[0];
  try {
    const bytes = Uint8Array.from(atob(data.slice(data.indexOf(',') + 1)), (letter) => letter.charCodeAt(0));
    const view = new DataView(bytes.buffer);
    const fits = view.getUint32(16) === width && view.getUint32(20) === height && width * height <= MAX_ATLAS_PIXELS;
    const atlas = fits ? decode(bytes).data : undefined;
    if (atlas instanceof Uint8Array && atlas.length === width * height * 4) return atlas;
  } catch {
    // The message below names the cause better than the decoder's.
  }
  throw new InputError(`A layer's data is not an RGBA PNG of ${width}×${height} pixels.`);
}

function denseOf(layer: DistillFile['layers'][number], index: number): Dense {
  const [rows, outputs] = layer.shape;
  const [columns, tileRows] = layer.layout;
  if (index >= columns * tileRows) throw new InputError('The file names more models than it holds.');
  const atlas = atlasOf(layer);
  const values = new Float32Array(rows * outputs).map((_, i) => {
    const line = Math.floor(index / columns) * rows + Math.floor(i / outputs);
    return ((atlas[(line * columns + (index % columns)) * outputs + (i % outputs)] - 127) / 255) * layer.scale;
  });
  return { inputs: rows - 1, outputs, weights: values.slice(0, -outputs), bias: values.slice(-outputs) };
}

export function distillAutomaton({ model_names: names, layers }: DistillFile, index: number): Automaton {
  const [first, second] = layers.map(({ shape }) => shape);
  const channels = second[1];
  if (channels > MAX_CHANNELS || first[0] !== 4 * channels + 1 || second[0] !== first[1] + 1)
    throw new InputError(`Layers of [${first.join(', ')}] and [${second.join(', ')}] do not make an automaton.`);
  return {
    kind: 'automaton',
    name: names[index],
    channels,
    perception: DEFAULT_PERCEPTION,
    rule: { ...DEFAULT_RULE, noise: 0 },
    filters: fixedFilters(3).map((value, i) => (i % 4 === 0 ? value : value / 8)),
    layers: layers.map((layer) => denseOf(layer, index)),
    gain: 0.5,
    limit: 2,
  };
}
