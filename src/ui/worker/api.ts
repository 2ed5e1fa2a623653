// The worker's interface. It has only types, so that the page does not load the worker's code.
import type { Bundle, GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { NodeSpec } from '../../graph-runtime/node-api/spec.ts';
import type { SessionRun } from '../../graph-runtime/session/finished-runs.ts';
import type { RunMode, SessionEvent } from '../../graph-runtime/session/protocol.ts';
import type { ExportedFile, View, WireTypeSpec } from '../../graph-runtime/values/wire-type.ts';
import type { LiveFrame, LiveRequest } from '../../nodes/automata/live-player.ts';
import type { ExportOptions } from '../../nodes/wire-types/image/formats.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import type { Picture, Size } from '../../ops/image/bitmap.ts';
import type { Region } from '../../ops/image/regions.ts';
import type { ExportCalls } from './export-calls.ts';
import type { InspectionCalls } from './inspection-calls.ts';
import type { MaterialCalls } from './material-calls.ts';
import type { RunCalls } from './run-calls.ts';
import type { StepCalls } from './step-calls.ts';

export type BackendChoice = 'auto' | 'wasm' | 'webgpu' | 'webgl';

export interface BackendOptions {
  choice: BackendChoice;
  threads: number;
  /** Automatic races a GPU that is only emulated, too. */
  raceSoftware?: boolean;
}

/** The outcome of timing one kind of work on both backends, in milliseconds a step. */
export interface Race {
  device: string;
  kind: string;
  cpuMs: number;
  /** Absent if the GPU cannot run this work. */
  gpuMs?: number;
}

/** The time of a step of one workload, or why there is none. */
export type Timing = { workload: string } & ({ ms: number } | { problem: string });

export interface BackendInfo {
  name: string;
  /** If a GPU is in use, what races are remembered under: the GPU and the number of threads. */
  device?: string;
  /** Each solver with a loss runs on the backend that wins a race. */
  racing?: boolean;
  /** Why a faster backend, or more threads, are not in use. */
  remarks: string[];
  /** The backend that was asked for by name could not be used. */
  refused: boolean;
}

export type EngineEvent =
  | SessionEvent<Preview>
  | { type: 'download'; done: number; total: number }
  | { type: 'download-retry'; message: string }
  | { type: 'race'; race: Race }
  | { type: 'gpu-failed'; message: string; documentOnly: boolean };

export interface Engine extends InspectionCalls, ExportCalls, MaterialCalls, RunCalls, StepCalls {
  start(
    options: BackendOptions & { cacheBudget: number; races: Race[] },
    readAsset: (hash: string) => Promise<Uint8Array | undefined>,
  ): Promise<{
    specs: NodeSpec[];
    wireTypes: WireTypeSpec[];
    backend: BackendInfo;
    /** A Web Lock that the worker holds until it exits. */ lock?: string;
  }>;
  /** `owner` is the document's id, under which its solvers' results are pinned. */
  update(document: GraphDocument, mode: RunMode, update: number, owner: string): Promise<SessionRun[]>;
  stop(): Promise<void>;
  forgetPreviews(): void;
  view(id: string, view: View): Promise<Preview | undefined>;
  continueRun(id: string, document: GraphDocument): Promise<{ document: GraphDocument; step: number } | undefined>;
  /** The preview of a node in another document, computed when nothing else is. Undefined if an update came first. */
  previewIn(document: GraphDocument, id: string): Promise<Preview | undefined>;
  /** `exportFile`, `pixel` and `region` take a result by its key, so they also work on one that is out of date. */
  exportFile(key: string, port: string, options: ExportOptions): Promise<ExportedFile | undefined>;
  /** Adds a document and its photos, as it uses them, to a PNG. */
  embedGraph(png: Uint8Array, bundle: Bundle): Promise<Uint8Array>;
  pixel(key: string, port: string, x: number, y: number, map?: string): Promise<number[] | undefined>;
  region(key: string, port: string, region: Region): Promise<Picture | undefined>;
  play(id: string, key: string, request: LiveRequest): Promise<LiveFrame>;
  /** Throws if the bytes are not a model. */
  checkModel(bytes: Uint8Array): void;
  /** Decodes and caches an image file. Throws if it is not an image. */
  photoSize(hash: string): Promise<Size>;
  /** A very large photo comes scaled down. */
  photoBitmap(hash: string): Promise<ImageBitmap>;
  /** An image file as 8-bit RGBA, reduced to less than twice `side`. */
  photo(hash: string, side: number): Promise<Picture>;
  /** Resolves to false if it was cancelled. */
  downloadWeights(hub: string, model: string, layer: string): Promise<boolean>;
  cancelDownload(): void;
  importWeights(model: string, file: File): Promise<void>;
  /** Pauses the helper threads while the user drags, to leave a core for the page. */
  reserveCore(reserve: boolean): void;
  forgetRaces(): void;
  /** For a worker that is not started, and is ended afterwards. It times nothing on a backend that is refused. */
  benchmark(options: BackendOptions, report: (found: BackendInfo | Timing) => Promise<void> | void): Promise<void>;
  setCacheBudget(bytes: number): Promise<void>;
  /** Pinned results stay. */
  clearCache(): Promise<void>;
  removePinned(owner: string, node: string): Promise<void>;
}
