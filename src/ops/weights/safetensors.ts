import { z } from 'zod';
import { formatBytes, InputError } from '../errors.ts';
import { sizeOf, type TensorSpec } from './tensor-spec.ts';

/** Reads bytes start..end of a file; fewer if the file ends first. */
export type ReadRange = (start: number, end: number) => Promise<Uint8Array>;

const MAX_HEADER_BYTES = 16e6;
const ELEMENT_BYTES = new Map([
  ['F32', 4],
  ['F16', 2],
  ['BF16', 2],
]);

const position = z.int().nonnegative();
const entrySchema = z.object({
  dtype: z.string(),
  shape: z.array(position),
  data_offsets: z.tuple([position, position]),
});

export interface StoredTensor extends TensorSpec {
  dtype: string;
  /** Positions in the file. */
  start: number;
  end: number;
}

function parseJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

export async function readHeader(read: ReadRange): Promise<Map<string, StoredTensor>> {
  const prefix = await read(0, 9);
  if (prefix.length < 9 || prefix[8] !== '{'.charCodeAt(0)) throw new InputError('This is not a safetensors file.');
  const length = Number(new DataView(prefix.buffer, prefix.byteOffset).getBigUint64(0, true));
  if (length < 2 || length > MAX_HEADER_BYTES) {
    throw new InputError(
      `This is not a safetensors file, or its header is over the limit of ${formatBytes(MAX_HEADER_BYTES)}.`,
    );
  }
  const rest = await read(9, 8 + length);
  const text = new Uint8Array(1 + rest.length);
  text.set(prefix.subarray(8));
  text.set(rest, 1);
  const header = parseJson(text);
  if (typeof header !== 'object' || header === null)
    throw new InputError("The safetensors file's header is cut off or damaged.");
  const tensors = new Map<string, StoredTensor>();
  for (const [name, value] of Object.entries(header)) {
    const entry = entrySchema.safeParse(value).data;
    if (!entry) continue;
    const [start, end] = entry.data_offsets.map((offset) => 8 + length + offset);
    tensors.set(name, { name, dtype: entry.dtype, shape: entry.shape, start, end });
  }
  return tensors;
}

/** Finds a tensor and checks it against what the network needs, before any of its data is read. */
export function locate(header: Map<string, StoredTensor>, { name, shape }: TensorSpec): StoredTensor {
  const tensor = header.get(name);
  if (!tensor) throw new InputError(`The file has no tensor ${name}.`);
  if (tensor.shape.join() !== shape.join())
    throw new InputError(`${name} has shape [${tensor.shape.join(', ')}], not [${shape.join(', ')}].`);
  const bytes = ELEMENT_BYTES.get(tensor.dtype);
  if (!bytes) throw new InputError(`${name} is stored as ${tensor.dtype}; only F32, F16 and BF16 can be read.`);
  if (tensor.end - tensor.start !== sizeOf(tensor) * bytes)
    throw new InputError(`The header gives ${name} the wrong length.`);
  return tensor;
}

let halves: Float32Array | undefined;

function halfToFloat(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const magnitude = exponent === 31 ? NaN : exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
  return bits & 0x8000 ? -magnitude : magnitude;
}

export async function readTensor(read: ReadRange, { name, dtype, start, end }: StoredTensor): Promise<Float32Array> {
  // The copy starts a buffer of its own: in the file, the data need not be aligned.
  const { buffer } = new Uint8Array(await read(start, end));
  if (buffer.byteLength < end - start) throw new InputError(`The file is cut off inside ${name}.`);
  let values: Float32Array;
  if (dtype === 'F32') values = new Float32Array(buffer);
  else {
    const words = new Uint16Array(buffer);
    values = new Float32Array(words.length);
    const bits = new Uint32Array(values.buffer);
    halves ??= Float32Array.from({ length: 65536 }, (_, half) => halfToFloat(half));
    if (dtype === 'F16') for (let i = 0; i < words.length; i++) values[i] = halves[words[i]];
    else for (let i = 0; i < words.length; i++) bits[i] = words[i] << 16;
  }
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) throw new InputError(`${name} holds values that are not finite numbers.`);
  }
  return values;
}

/** In 32-bit floats. */
export function encodeSafetensors(specs: TensorSpec[], values: ReadonlyMap<string, Float32Array>): Uint8Array {
  let length = 0;
  const entries = specs.map(
    (spec) =>
      [spec.name, { dtype: 'F32', shape: spec.shape, data_offsets: [length, (length += 4 * sizeOf(spec))] }] as const,
  );
  const text = JSON.stringify(Object.fromEntries(entries));
  const header = new TextEncoder().encode(text.padEnd(8 * Math.ceil(text.length / 8)));
  const bytes = new Uint8Array(8 + header.length + length);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(header.length), true);
  bytes.set(header, 8);
  for (const [name, { data_offsets: offsets }] of entries)
    new Float32Array(bytes.buffer, 8 + header.length + offsets[0]).set(values.get(name) ?? []);
  return bytes;
}
