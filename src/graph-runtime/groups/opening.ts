// How a closed node says which graph it stands for.
import type { ParamValue } from '../node-api/params.ts';
import type { Source } from '../document/schema.ts';

export interface OpenedNode {
  /** Within the opening. In the document it gets a free id like this one. */
  id: string;
  type: string;
  title?: string;
  /** In pixels from the top left of the opened graph. */
  position: [number, number];
  /** Values of its parameters. The others have their defaults. */
  params?: Record<string, ParamValue>;
  /** For each of its parameters, the closed node's whose value and control it takes over. */
  from?: Record<string, string>;
  /** A name stands for whatever is wired to that input of the closed node, if anything is. */
  inputs?: Record<string, Source | string>;
}

export interface Opening {
  nodes: OpenedNode[];
  /** The node that takes over the closed node's id and title, and by default its outputs of the same names. */
  main: string;
  outputs?: Record<string, Source>;
}

/** `params` has every parameter's value, and `wired` the inputs with a wire. A text says why the node cannot be opened. */
export type Opener = (params: Record<string, ParamValue>, wired: string[]) => Opening | string;
