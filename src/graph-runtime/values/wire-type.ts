import type { ParamValue } from '../node-api/params.ts';
import { bytesOf } from './tensor-tree.ts';

/** What the editor needs to draw a type's ports and wires. It is plain data. */
export interface WireTypeSpec {
  /** The name that ports give as their `type`. */
  id: string;
  /** CSS colours, for the two themes. */
  colour: { light: string; dark: string };
  /** A CSS `clip-path` for the square mark of a port. */
  shape: string;
}

/** A small preview for the node, or a large one for the viewer, optionally of one named part of the value. */
export interface View {
  large: boolean;
  /** The longer side of a large picture of an image, where less than usual will do. */
  side?: number;
  part?: string;
  /** Another output than the first. */
  port?: string;
}

/** The longer side of a node's preview, and of a large diagram or sheet of maps. */
export const THUMBNAIL_SIDE = 256;
export const SHEET_SIDE = 1300;

export interface ExportedFile {
  /** Without the first dot. */
  ending: string;
  /** The media type. */
  type: string;
  bytes: Uint8Array;
}

/** How the cache holds values of one type. */
export interface ValueStorage<T> {
  /** What a value counts against the memory budget. */
  bytes(value: T): number;
  /** The stored form: plain data, typed arrays and the value's own tensors. */
  pack(value: T): unknown;
  /** The value again. It takes over the tensors of `stored`, and those that it makes must be kept from any scope. */
  unpack(stored: unknown): T;
}

/** For a value that is stored as it is. */
export function plainStorage<T>(): ValueStorage<T> {
  return { bytes: bytesOf, pack: (value) => value, unpack: (stored) => stored as T };
}

/** All that the runtime and the editor know of one type of value. */
export interface WireType<T, Preview, FileOptions = unknown> extends WireTypeSpec {
  storage: ValueStorage<T>;
  /** Plain data for the editor to show, with no tensors. */
  preview(value: T, view: View): Preview | Promise<Preview>;
  /** A type without it cannot be saved. */
  file?(value: T, options: FileOptions): ExportedFile | Promise<ExportedFile>;
  /** The ending that `file` gives for an output node with these parameters. It is known before any computing. */
  ending?(params: Record<string, ParamValue>): string;
}

export function textFile(ending: string, type: string, text: string): ExportedFile {
  return { ending, type, bytes: new TextEncoder().encode(text) };
}
