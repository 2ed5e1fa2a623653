// What is known of a node without running it. It is plain data, so the page can have it without the node's code.
import { scanNames } from './named-inputs.ts';
import type { ParamSpec, ParamValue } from './params.ts';

/** The parts of a document's node that decide its ports and parameter values. */
interface Wired {
  inputs: Record<string, unknown>;
  params: Record<string, ParamValue>;
}

export interface PortSpec {
  type: string;
  label: string;
  optional?: boolean;
  /** Other types that an input takes. */
  also?: string[];
  /** The kinds within its type that the port gives or takes. A wire needs one in common. */
  kinds?: string[];
  /** An input that the node holds constant, so it cannot depend on the candidate. */
  constant?: boolean;
  /** An output that is worked out from pictures, and so must be worked out again when a solver scales them. */
  derived?: boolean;
  /** A solver's input: it takes a deferred wire, which the solver evaluates for each candidate. */
  objective?: boolean;
  /** A value that is not finite is an error on the node that made it. */
  finite?: boolean;
}

export interface Citation {
  authors: string;
  year: number;
  title?: string;
}

/** Inputs that have no meaning together. A wire that would bring them together is refused. */
export interface Conflict {
  /**
   * For each input, what holds of the node that feeds it: its category, and values of its parameters. A repeated input
   * is named without its number.
   */
  when: Record<string, { category?: string; params?: Record<string, readonly ParamValue[]> }>;
  /** The reason, and what to change. */
  message: string;
}

export interface NodeSpec {
  id: string;
  /** Raise it whenever the same inputs would give another result: it is part of every cache key. */
  version: number;
  title: string;
  category: string;
  summary: string;
  help?: string;
  /** TeX. */
  formula?: string;
  source?: Citation;
  /** Where the node differs from its source. */
  departures?: string;
  inputs: Record<string, PortSpec>;
  outputs: Record<string, PortSpec>;
  params: Record<string, ParamSpec>;
  /** Inputs and parameters that repeat any number of times, as `term1` and `weight1`, `term2` and `weight2`… */
  rows?: { inputs: Record<string, PortSpec>; params: Record<string, ParamSpec> };
  /**
   * Each name that the text parameter `param` uses and does not define is an input like `port`, but for the `reserved`
   * ones. Any other name may be wired too, and `inputs` are only those that documents have had from the start.
   */
  namedInputs?: { param: string; port: PortSpec; reserved: readonly string[] };
  /** It can run with no row wired. */
  rowsOptional?: boolean;
  conflicts?: readonly Conflict[];
  /** Each of its rows is for one photo, so a further photo can be given a row of its own. */
  rowPerPhoto?: boolean;
  /** The input that it only retouches. An output's viewer shows the live preview and the overlays of that input's node. */
  retouches?: string;
  differentiable?: boolean;
  /** It works in WebAssembly even when a GPU is the backend. */
  onCpu?: boolean;
  /** A large result of it is quicker to compute again than to store, so it is cached in memory only. */
  cheap?: boolean;
  /** A candidate starts deferred wires, a solver ends them and waits for Run, and an output is written to a file. */
  role?: 'candidate' | 'solver' | 'output';
  /** The parameter that says how long a solver runs. Runs that differ only in it share a checkpoint. */
  lengthParam?: string;
  /** The solver calls its objective's `rescale` or `graph`. */
  rescales?: boolean;
  /** The input that holds a solver's first candidate. */
  startPort?: string;
  /** The output that holds a solver's latest candidate, unless that is the first. */
  candidatePort?: string;
  /** The viewer can keep running it from its result. */
  live?: boolean;
  /** The node is a sweep: its input is recomputed for each combination of some values. */
  sweeps?: {
    input: string;
    /** The repeated input that gets the results, one row for each cell. The user does not wire it. */
    cell: string;
    /** For each axis, the text parameters that name what to vary and list its values. The first axis varies fastest. */
    axes: readonly (readonly [setting: string, values: string])[];
  };
}

export type Catalog = ReadonlyMap<string, NodeSpec>;

/** Looks up an own property, so that a user's name cannot reach the prototype. */
export function own<T>(record: Record<string, T>, name: string): T | undefined {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}

function rowOf(name: string, bases: object): number | undefined {
  const [, base, row] = /^(\D+)([1-9]\d{0,5})$/.exec(name) ?? [];
  return base && Object.hasOwn(bases, base) ? Number(row) : undefined;
}

/** The numbers of the rows that have a wire, in order. */
export function wiredRows({ rows }: NodeSpec, node: Pick<Wired, 'inputs'>): number[] {
  const numbers = rows ? Object.keys(node.inputs).flatMap((port) => rowOf(port, rows.inputs) ?? []) : [];
  return [...new Set(numbers)].sort((a, b) => a - b);
}

function numbered<T extends { label: string }>(
  bases: Record<string, T>,
  rows: number[],
  extra: Partial<T> = {},
): Record<string, T> {
  const entries = rows.flatMap((row) =>
    Object.entries(bases).map(
      ([base, spec]) => [`${base}${row}`, { ...spec, ...extra, label: `${spec.label} ${row}` }] as const,
    ),
  );
  return Object.fromEntries(entries);
}

/** The names in the text of a node with `namedInputs`. */
export function namesIn({ namedInputs, params }: NodeSpec, node: Partial<Wired>): ReturnType<typeof scanNames> {
  const text = namedInputs && (own(node.params ?? {}, namedInputs.param) ?? params[namedInputs.param].default);
  return scanNames(typeof text === 'string' ? text : '', namedInputs?.reserved ?? []);
}

/** A name that has a wire stays a port when the text no longer uses it, so that no edit of the text loses a wire. */
function namedPorts(spec: NodeSpec, port: PortSpec, node: Pick<Wired, 'inputs'>): Record<string, PortSpec> {
  const used = new Set(namesIn(spec, node).free.map(({ name }) => name));
  // The wired ports come first and in order of name, so that they keep their places while the text changes.
  const names = [...new Set([...Object.keys(node.inputs).sort(), ...[...used].sort()])];
  return Object.fromEntries(
    names.map((name) => [
      name,
      { ...port, label: used.has(name) ? name : `${name} (unused)`, optional: !used.has(name) },
    ]),
  );
}

/** A node's inputs: those that its text names, or the fixed ones, its wired rows, and one free row. */
export function inputsOf(spec: NodeSpec, node: Pick<Wired, 'inputs'> & Partial<Wired>): Record<string, PortSpec> {
  if (spec.namedInputs) return namedPorts(spec, spec.namedInputs.port, node);
  if (!spec.rows) return spec.inputs;
  const rows = wiredRows(spec, node);
  if (spec.sweeps) return { ...spec.inputs, ...numbered(spec.rows.inputs, rows) };
  let free = 1;
  while (rows.includes(free)) free++;
  return {
    ...spec.inputs,
    ...numbered(
      spec.rows.inputs,
      [...rows, free].sort((a, b) => a - b),
      { optional: true },
    ),
  };
}

export function paramsOf(spec: NodeSpec, node: Pick<Wired, 'inputs'>): Record<string, ParamSpec> {
  return spec.rows ? { ...spec.params, ...numbered(spec.rows.params, wiredRows(spec, node)) } : spec.params;
}

/** Also finds the parameters of rows that have no wire just now. */
export function paramSpec(spec: NodeSpec, name: string): ParamSpec | undefined {
  const row = spec.rows && rowOf(name, spec.rows.params);
  return own(spec.params, name) ?? (row && spec.rows ? numbered(spec.rows.params, [row])[name] : undefined);
}

export function paramValues(spec: NodeSpec, node: Wired): Record<string, ParamValue> {
  const entries = Object.entries(paramsOf(spec, node));
  return Object.fromEntries(
    entries.map(([name, param]) => [name, Object.hasOwn(node.params, name) ? node.params[name] : param.default]),
  );
}
