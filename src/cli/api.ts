// The package's exports, for Node. Their types refer to no internal type, so the internals can change.
import * as tf from '@tensorflow/tfjs-core';
import { connect, setParam } from '../graph-runtime/document/edit.ts';
import { loadDocument } from '../graph-runtime/document/load.ts';
import { saveDocument } from '../graph-runtime/document/save.ts';
import type { Bundle } from '../graph-runtime/document/schema.ts';
import { defineNode as declareNode } from '../graph-runtime/node-api/define.ts';
import { number } from '../graph-runtime/node-api/params.ts';
import { presets } from '../nodes/catalog/presets.ts';
import { addToRegistry } from '../nodes/catalog/registry.ts';
import { shareable } from '../nodes/sources/shared-forms.ts';
import { image } from '../nodes/wire-types/image/index.ts';
import { InputError } from '../ops/errors.ts';
import { concat } from '../ops/formats/bytes.ts';
import { toBitmap } from '../ops/image/tensors.ts';
import type { NodeInputs, NodeParams, OutputType, TensorNode } from './api-types.ts';
import { cacheIn, execute } from './execute.ts';
import { applySetting, prepare, withInput } from './prepare.ts';
import { declarationOf } from './tensor-node.ts';
import { startThreads } from './threads.ts';

export type * from './api-types.ts';

export type Value = string | number | boolean | readonly string[];

/** A graph never changes: each method gives a new one. Ports are named as `node.port`. */
export interface Graph {
  readonly title: string;
  readonly controls: readonly string[];
  readonly nodes: readonly { id: string; type: string }[];
  /** On the files that `withInput` passed over. */
  readonly notes: readonly string[];
  /** By a control's name or as `node.parameter`. */
  set(values: Record<string, Value>): Graph;
  /** Gives a node a photo, a model or a set of maps: the path of a file, a folder or a zip; several; or a file's bytes. */
  withInput(node: string, file: string | readonly string[] | Uint8Array): Promise<Graph>;
  withNode(id: string, type: string, params?: Record<string, Value>): Promise<Graph>;
  connect(from: string, to: string): Graph;
  /** The text of a `*.texloom.json` file, with its photos but not their metadata. */
  toText(): string;
}

export interface RunOptions {
  /** A folder with weight files. */
  weights?: string;
  /** A folder to keep results in between runs. By default nothing is kept. */
  cache?: string;
  /** By default all cores. Once started, threads stay. */
  threads?: number;
  signal?: AbortSignal;
  onProgress?(node: string, done: number, total: number): void;
}

export interface RunResult {
  /** By the id of the output node. `ending` is such as `png`. Of a material it is the first map. */
  outputs: Map<string, { ending: string; bytes: Uint8Array }>;
  /** Every file that `texloom run` would write, by name: also a material's other maps, its .glb and its zip. */
  files: Map<string, Uint8Array>;
  nodes: { id: string; type: string; status: 'computed' | 'cached'; ms: number; evaluations?: number; loss?: number }[];
  /** What ran: the network, the backend, and the nodes' remarks. */
  notes: string[];
  /** Result pixels for each of the photo's, if the graph has the control `scale`. */
  scale?: number;
}

export interface PytorchOptions extends Omit<RunOptions, 'onProgress'> {
  /** The id of the solver whose loss is wanted, if the graph has several; or that of a loss. */
  solver?: string;
}

export interface PytorchExport {
  /** The text of `texture_loss.py`. */
  code: string;
  /** By name: that file, and the pictures that it reads from its folder. */
  files: Map<string, Uint8Array>;
  /** An example of running it. */
  command: string;
  /** Where it differs from Texloom. */
  departures: string[];
}

/** RGB in 0..1, row by row. */
export interface Pixels {
  width: number;
  height: number;
  data: Float32Array;
  /** Whether opposite edges continue each other: all, none, or only left and right (x) or top and bottom (y). */
  tiles: boolean | 'x' | 'y';
}

export interface ImageNode<Input extends string, Param extends string> {
  /** The type that graphs know it by. */
  id: string;
  /** Raise it when the same inputs would give another picture, since results are cached. */
  version: number;
  inputs: readonly Input[];
  params: Record<Param, { default: number; min: number; max: number }>;
  /** Its output is the port `image`. */
  run(inputs: Record<Input, Pixels>, params: Record<Param, number>): Pixels | Promise<Pixels>;
}

export function presetNames(): string[] {
  return [...presets.keys()];
}

function graphOf(bundle: Bundle, notes: readonly string[] = []): Graph {
  const { document, assets } = bundle;
  const withDocument = (edited: Bundle['document']): Graph => graphOf({ assets, document: edited }, notes);
  const portOf = (text: string): { node: string; port: string } => {
    const [node, port] = text.split('.');
    if (port && document.nodes.some(({ id }) => id === node)) return { node, port };
    throw new InputError(`"${text}" must be node.port, for a node of the graph.`);
  };
  return {
    title: document.title,
    notes,
    controls: document.controls.map(({ name }) => name),
    nodes: document.nodes.map(({ id, type }) => ({ id, type })),
    set: (values) =>
      withDocument(
        Object.entries(values).reduce(
          (next, [name, value]) => applySetting(next, `${name}=${String(value)}`),
          document,
        ),
      ),
    async withInput(node, file) {
      const given = await withInput(bundle, node, file instanceof Uint8Array ? file : [file].flat());
      return graphOf(await shareable(given), [...notes, ...given.notes]);
    },
    async withNode(id, type, params = {}) {
      const added = {
        ...document,
        nodes: [
          ...document.nodes,
          { id, type, version: 1, position: [0, 0] as [number, number], params: {}, inputs: {} },
        ],
      };
      const filled = Object.entries(params).reduce((next, [name, value]) => setParam(next, id, name, value), added);
      return withDocument((await loadDocument(saveDocument(filled))).document);
    },
    connect: (from, to) => withDocument(connect(document, portOf(from), portOf(to))),
    toText: () => saveDocument(document, assets),
  };
}

/** From a preset's name, a path or a link; or from the bytes of a document, or of a PNG that carries one. */
export async function loadGraph(source: string | Uint8Array): Promise<Graph> {
  return graphOf(await shareable(await (typeof source === 'string' ? prepare(source, [], []) : loadDocument(source))));
}

/** Rejects with the first node's failure, or with the signal's reason. */
export async function runGraph(graph: Graph, options: RunOptions = {}): Promise<RunResult> {
  await startThreads(options.threads, import.meta.url);
  const cache = cacheIn(options.cache ?? false);
  const outputs = new Map() as RunResult['outputs'];
  const files = new Map() as RunResult['files'];
  try {
    const made = await execute(await loadDocument(graph.toText()), {
      ...options,
      cache,
      observer: { progress: (id, { done, total }) => options.onProgress?.(id, done, total) },
      onFiles(id, written) {
        const whole = written.map(({ pieces }) => (pieces.length === 1 ? pieces[0] : concat(pieces)));
        outputs.set(id, { ending: written[0].ending, bytes: whole[0] });
        written.forEach(({ name }, i) => files.set(name, whole[i]));
      },
    });
    return { ...made, notes: [...graph.notes, ...made.notes], outputs, files };
  } finally {
    cache.memory.clear();
  }
}

/** Writes the graph's loss as a PyTorch module and script. Constants that have no PyTorch form are computed now. */
export async function exportPytorch(graph: Graph, options: PytorchOptions = {}): Promise<PytorchExport> {
  await startThreads(options.threads, import.meta.url);
  const { exportBundle } = await import('./export.ts');
  const bundle = await loadDocument(graph.toText());
  const { code, files, command, departures } = await exportBundle(bundle, {
    ...options,
    cache: options.cache ?? false,
  });
  return { code, command, departures, files: new Map(files.map(({ name, bytes }) => [name, bytes])) };
}

/** Adds a differentiable kind of node, such as a loss, for the rest of this process. */
export function defineNode<
  const Inputs extends NodeInputs,
  Output extends OutputType,
  const Params extends NodeParams = Record<never, never>,
>(node: TensorNode<Inputs, Output, Params>): void {
  addToRegistry(declarationOf(node));
}

/** Adds a kind of node on plain pixels, for the rest of this process. */
export function defineImageNode<Input extends string, Param extends string>(node: ImageNode<Input, Param>): void {
  const { id, version } = node;
  const params = Object.entries<ImageNode<Input, Param>['params'][Param]>(node.params);
  addToRegistry(
    declareNode({
      id,
      version,
      title: id,
      summary: '',
      inputs: Object.fromEntries(node.inputs.map((name) => [name, image(name)])),
      params: Object.fromEntries(params.map(([name, range]) => [name, number({ label: name, help: '', ...range })])),
      outputs: { image: image() },
      async run(inputs, values) {
        const given: Record<string, Pixels> = {};
        for (const [name, input] of Object.entries(inputs)) {
          const bitmap = await toBitmap(input);
          given[name] = { ...bitmap, data: bitmap.data.slice(), tiles: input.tiles };
        }
        const { width, height, data, tiles } = await node.run(given, values as Record<Param, number>);
        if (data.length !== width * height * 3)
          throw new InputError(`It gave ${data.length} values for ${width}×${height} RGB pixels.`);
        return { image: { pixels: tf.tensor4d(data, [1, height, width, 3]), tiles } };
      },
    }),
  );
}
