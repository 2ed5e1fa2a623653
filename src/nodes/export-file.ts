import { encode as encodePng } from 'fast-png';
import { encode as encodeGif } from 'modern-gif';
import { embedText } from '../graph-runtime/document/png-chunk.ts';
import { pageOf } from '../ops/automata/page.ts';
import { csvLine } from '../ops/csv.ts';
import { InputError } from '../ops/errors.ts';
import type { Size } from '../ops/image/bitmap.ts';
import { sizeOfImage } from '../ops/image/tensors.ts';
import { holdsMeasures, readMeasures } from '../ops/measures/table.ts';
import { type Features, type Frames, type Generator, type Image, isImage } from '../ops/values.ts';
import type { ExportOptions } from './picture-formats.ts';
import { writeModel } from './support/model-file.ts';
import { withPixels } from './support/photos.ts';

const TYPES = {
  png: 'image/png',
  jpg: 'image/jpeg',
  webp: 'image/webp',
  gif: 'image/gif',
  csv: 'text/csv',
  html: 'text/html',
  'texloom-model.json': 'application/json',
};

export interface ExportedFile {
  ending: keyof typeof TYPES;
  type: string;
  bytes: Uint8Array;
}

function fileOf(ending: ExportedFile['ending'], content: Uint8Array | string): ExportedFile {
  return {
    ending,
    type: TYPES[ending],
    bytes: typeof content === 'string' ? new TextEncoder().encode(content) : content,
  };
}

/** Turns RGB bytes into a file of any 8-bit format. */
export type PictureEncoder = (rgb: Size & { data: Uint8ClampedArray }, options: ExportOptions) => Promise<Uint8Array>;

function quantized(data: Float32Array, deep: boolean): Uint8ClampedArray | Uint16Array {
  const levels = deep ? new Uint16Array(data.length) : new Uint8ClampedArray(data.length);
  if (levels instanceof Uint8ClampedArray) for (let i = 0; i < data.length; i++) levels[i] = data[i] * 255;
  else for (let i = 0; i < data.length; i++) levels[i] = Math.max(0, Math.min(1, data[i])) * 65535 + 0.5;
  return levels;
}

async function pictureFile(image: Image, options: ExportOptions, encode: PictureEncoder): Promise<ExportedFile> {
  const { format, document } = options;
  const [size, levels] = [
    sizeOfImage(image),
    await withPixels(image, ({ data }) => quantized(data, format === 'png16')),
  ];
  const bytes =
    levels instanceof Uint8ClampedArray
      ? encode({ ...size, data: levels }, options)
      : encodePng({ ...size, data: levels, channels: 3, depth: 16 });
  if (format === 'jpeg' || format === 'webp') return fileOf(format === 'jpeg' ? 'jpg' : format, await bytes);
  return fileOf('png', await (document === undefined ? bytes : embedText(bytes, document)));
}

async function toGif({ width, height, frames, rate, pause = 0 }: Frames): Promise<Uint8Array> {
  const timed = frames.map(({ rgba }, i) => ({
    data: rgba.slice(),
    delay: 1000 / rate + (i + 1 < frames.length ? 0 : pause),
  }));
  return new Uint8Array(await encodeGif({ width, height, frames: timed }));
}

/** What a spreadsheet can hold. */
const MAX_ROWS = 1e6;

async function toCsv(features: Features): Promise<string> {
  if (holdsMeasures(features)) {
    const { names, rows } = await readMeasures(features);
    return [['name', ...names], ...rows.map(({ label, values }) => [label, ...values])].map(csvLine).join('');
  }
  const { layers } = features;
  const count = layers.reduce((sum, { map, entries }) => sum + (entries?.length ?? map.size), 0);
  if (count > MAX_ROWS)
    throw new InputError(`That is ${count} numbers, and a table holds ${MAX_ROWS}. Choose fewer layers.`);
  const lines = ['layer,row,column,channel,value\r\n'];
  for (const { name, map, entries } of layers) {
    const [values, [, , width, channels]] = [await map.data(), map.shape];
    for (const at of entries ?? values.keys()) {
      const place = Math.floor(at / channels);
      lines.push(
        csvLine([
          name,
          Math.floor(place / width) + 1,
          (place % width) + 1,
          (at % channels) + 1,
          Number(values[at].toPrecision(7)),
        ]),
      );
    }
  }
  return lines.join('');
}

function modelFile(model: Generator): ExportedFile {
  return model.kind === 'automaton' && model.pageSize
    ? fileOf('html', pageOf(model, model.pageSize))
    : fileOf('texloom-model.json', writeModel(model));
}

/** The options are for images. Frames become a GIF, and features a CSV. */
export async function exportFile(
  value: unknown,
  options: ExportOptions,
  encode: PictureEncoder,
): Promise<ExportedFile> {
  const { kind } = value as Partial<Generator>;
  if (kind === 'automaton' || kind === 'sine') return modelFile(value as Generator);
  if ((value as Partial<Features>).layers) return fileOf('csv', await toCsv(value as Features));
  return isImage(value) ? pictureFile(value, options, encode) : fileOf('gif', await toGif(value as Frames));
}
