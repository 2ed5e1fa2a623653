// As much of ONNX as it takes to find the weights of a graph's convolutions. The numbers are those of onnx.proto's
// fields.
import { PbfReader } from 'pbf';
import { formatBytes, InputError } from '../errors.ts';
import type { ReadRange, StoredTensor } from './safetensors.ts';

const MAX_GRAPH_BYTES = 100e6;

const MODEL = { graph: 7 };
const GRAPH = { node: 1, initializer: 5 };
const NODE = { input: 1, type: 4 };
const TENSOR = { dims: 1, type: 2, floats: 4, name: 8, raw: 9 };
const TYPES = new Map([
  [1, 'F32'],
  [10, 'F16'],
  [16, 'BF16'],
]);
const VARINT = 0;
const DELIMITED = 2;
/** A model has only a few fields before its graph. */
const LEADING_FIELDS = 32;

/** A model opens with its version, field 1. The ninth byte of a safetensors file is "{". */
export function isOnnx(start: Uint8Array): boolean {
  return start[0] === 8 && start[8] !== '{'.charCodeAt(0);
}

export async function findGraph(read: ReadRange): Promise<{ start: number; end: number }> {
  for (let field = 0, at = 0; field < LEADING_FIELDS; field++) {
    const bytes = await read(at, at + 12);
    const reader = new PbfReader(bytes);
    const [key, value] = bytes.length < 12 ? [1, 0] : [reader.readVarint(), reader.readVarint()];
    if ((key & 7) !== VARINT && (key & 7) !== DELIMITED) break;
    at += reader.pos;
    if (key >> 3 === MODEL.graph && value > MAX_GRAPH_BYTES)
      throw new InputError(`The ONNX file's graph is over the limit of ${formatBytes(MAX_GRAPH_BYTES)}.`);
    if (key >> 3 === MODEL.graph) return { start: at, end: at + value };
    if ((key & 7) === DELIMITED) at += value;
  }
  throw new InputError('This is neither a safetensors file nor an ONNX file with a graph.');
}

/** Reads a message's length, and refuses one that runs past the data. */
function endOf(reader: PbfReader): number {
  const end = reader.readVarint() + reader.pos;
  if (end > reader.length) throw new RangeError('A field runs past the end.');
  return end;
}

function readInitializer(reader: PbfReader, offset: number): StoredTensor {
  const tensor: StoredTensor = { name: '', shape: [], dtype: 'an unknown type', start: 0, end: 0 };
  const readField = (field: number): void => {
    if (field === TENSOR.dims && reader.type === VARINT) tensor.shape.push(reader.readVarint());
    else if (field === TENSOR.dims)
      for (const end = endOf(reader); reader.pos < end;) tensor.shape.push(reader.readVarint());
    else if (field === TENSOR.type) tensor.dtype = TYPES.get(reader.readVarint()) ?? tensor.dtype;
    else if (field === TENSOR.name) tensor.name = reader.readString();
    else if ((field === TENSOR.floats || field === TENSOR.raw) && reader.type === DELIMITED) {
      const end = endOf(reader);
      Object.assign(tensor, { start: offset + reader.pos, end: offset + end });
      reader.pos = end;
    }
  };
  return reader.readFields(readField, tensor, endOf(reader));
}

/** The filters and the bias of each Conv node, in the graph's order. `offset` is where the graph lies in the file. */
export function convolutionTensors(graph: Uint8Array, offset: number): (StoredTensor | undefined)[] {
  const reader = new PbfReader(graph);
  const tensors = new Map<string, StoredTensor>();
  const names = [] as string[];
  const readNode = (field: number, node: { type: string; inputs: string[] }): void => {
    if (field === NODE.input) node.inputs.push(reader.readString());
    else if (field === NODE.type) node.type = reader.readString();
  };
  try {
    reader.readFields((field) => {
      if (field === GRAPH.node) {
        const { type, inputs } = reader.readFields(readNode, { type: '', inputs: [] }, endOf(reader));
        if (type === 'Conv') names.push(inputs[1], inputs[2]);
      } else if (field === GRAPH.initializer) {
        const tensor = readInitializer(reader, offset);
        tensors.set(tensor.name, tensor);
      }
    }, undefined);
  } catch (cause) {
    throw new InputError('The ONNX file is damaged.', { cause });
  }
  return names.map((name) => tensors.get(name));
}
