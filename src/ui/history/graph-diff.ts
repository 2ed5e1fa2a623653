// What differs between two graphs, in plain words. Positions, titles, notes and grouping do not count.
import { controlValue, settingOf } from '../../graph-runtime/document/controls.ts';
import type { GraphDocument, Source } from '../../graph-runtime/document/schema.ts';
import {
  isAsset,
  isFileList,
  type ListedFile,
  type ParamSpec,
  type ParamValue,
} from '../../graph-runtime/node-api/params.ts';
import { type Catalog, inputsOf, own, paramSpec, paramValues } from '../../graph-runtime/node-api/spec.ts';
import { type ChangedLine, lineDiff } from './line-diff.ts';
import { matchNodes, type PlainNode, plainNodes } from './plain-nodes.ts';

export interface Difference {
  /** The node or control that it is about. */
  subject: string;
  text: string;
  /** Of a formula or other long text. */
  lines?: ChangedLine[];
}

/** Longer text is compared line by line. */
const SHORT_TEXT = 24;
/** Values of these kinds say nothing when written out. */
const OPAQUE_KINDS = ['strokes', 'points', 'history', 'picks'];

function same(a: ParamValue | undefined, b: ParamValue | undefined): boolean {
  return isAsset(a) && isAsset(b) ? a.hash === b.hash : JSON.stringify(a) === JSON.stringify(b);
}

function filesText(files: readonly ListedFile[]): string {
  return files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : (files.at(0)?.name ?? 'none');
}

function valueText(value: ParamValue | undefined, spec: ParamSpec | undefined): string {
  if (value === undefined || value === null || value === '') return 'none';
  if (isAsset(value)) return value.name;
  if (spec?.kind === 'files' && isFileList(value)) return filesText(value);
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  if (typeof value === 'string') return (spec?.kind === 'choice' && own(spec.options, value)) || value;
  if (typeof value === 'number') return `${value}${spec?.kind === 'number' && spec.unit ? ` ${spec.unit}` : ''}`;
  if (spec?.kind === 'names' && Array.isArray(value)) return value.join(', ') || 'the default';
  return JSON.stringify(value).slice(0, 80);
}

function isLong(value: ParamValue | undefined): value is string {
  return typeof value === 'string' && (value.length > SHORT_TEXT || value.includes('\n'));
}

/** Finishes a sentence that starts with the parameter's name. */
function valueChange(
  before: ParamValue | undefined,
  after: ParamValue | undefined,
  spec: ParamSpec | undefined,
): Omit<Difference, 'subject'> {
  if (
    spec?.kind !== 'choice' &&
    typeof before === 'string' &&
    typeof after === 'string' &&
    [before, after].some(isLong)
  ) {
    const lines = lineDiff(before, after);
    return lines.length > 0 ? { text: 'changed', lines } : { text: 'changed only in its spacing' };
  }
  if (spec && OPAQUE_KINDS.includes(spec.kind))
    return { text: same(before, spec.default) ? 'set' : same(after, spec.default) ? 'cleared' : 'changed' };
  const [from, to] = [before, after].map((value) => valueText(value, spec));
  if (from !== to) return { text: `from ${from} to ${to}` };
  return { text: isAsset(after) ? `is another file, also called ${to}` : 'changed' };
}

class Comparison {
  private readonly before: Map<string, PlainNode>;
  private readonly after: Map<string, PlainNode>;
  private readonly matches: Map<string, PlainNode>;
  /** `node.parameter` of the changes that a control's line has covered. */
  private readonly covered = new Set<string>();

  constructor(
    private readonly first: GraphDocument,
    private readonly second: GraphDocument,
    private readonly catalog: Catalog,
  ) {
    this.before = new Map(plainNodes(first, catalog).map((node) => [node.id, node]));
    this.after = new Map(plainNodes(second, catalog).map((node) => [node.id, node]));
    this.matches = matchNodes([...this.before.values()], [...this.after.values()]);
  }

  differences(): Difference[] {
    const kept = new Set(this.matches.values());
    const before = [...this.before.values()];
    const controls = this.controlChanges();
    return [
      ...[...this.after.values()].filter((node) => !kept.has(node)).map((node) => this.addition(node)),
      ...before.filter(({ id }) => !this.matches.has(id)).map(({ label }) => ({ subject: label, text: 'removed' })),
      ...controls,
      ...before.flatMap((old) => {
        const node = this.matches.get(old.id);
        return node ? [...this.paramChanges(old, node), ...this.wireChanges(old, node)] : [];
      }),
    ];
  }

  private specOf(node: PlainNode | undefined, param: string): ParamSpec | undefined {
    const spec = this.catalog.get(node?.type ?? '');
    return spec && paramSpec(spec, param);
  }

  private valuesOf(node: PlainNode): Record<string, ParamValue> {
    const spec = this.catalog.get(node.type);
    return spec ? paramValues(spec, node) : node.params;
  }

  private sourceName({ node, port }: Source, nodes: Map<string, PlainNode>): string {
    const source = nodes.get(node);
    const outputs = this.catalog.get(source?.type ?? '')?.outputs ?? {};
    const output = Object.keys(outputs)[0] === port ? '' : `'s ${own(outputs, port)?.label ?? port}`;
    return (source?.label ?? node) + output;
  }

  /** A control that sets several parameters is one line. */
  private controlChanges(): Difference[] {
    return this.second.controls.flatMap((control) => {
      const old = this.first.controls.find(({ name }) => name === control.name);
      const from = old && controlValue(this.first.nodes, old);
      const to = controlValue(this.second.nodes, control);
      const { targets } = control;
      if (from === undefined || to === undefined || targets.length < 2 || same(from, to)) return [];
      for (const target of targets) {
        const has = (nodes: Map<string, PlainNode>, value: ParamValue): boolean =>
          same(own(nodes.get(target.node)?.params ?? {}, target.param), settingOf(targets, target, value).value);
        if (has(this.before, from) && has(this.after, to)) this.covered.add(`${target.node}.${target.param}`);
      }
      const spec = this.specOf(this.after.get(targets[0].node), targets[0].param);
      return { subject: control.label, ...valueChange(from, to, spec) };
    });
  }

  private addition(node: PlainNode): Difference {
    const sources = new Set(Object.values(node.inputs).map((source) => this.sourceName(source, this.after)));
    const values = Object.entries(this.valuesOf(node));
    const settings = values.flatMap(([name, value]) => {
      const spec = this.specOf(node, name);
      const worthSaying = spec && !same(value, spec.default) && !isLong(value) && !OPAQUE_KINDS.includes(spec.kind);
      return worthSaying ? `${spec.label} ${valueText(value, spec)}` : [];
    });
    const parts = [
      node.bypassed ? 'added, bypassed' : 'added',
      sources.size > 0 && `fed by ${[...sources].join(' and ')}`,
      settings.length > 0 && `with ${settings.join(', ')}`,
    ];
    const lines = values.flatMap(([, value]) => (isLong(value) ? lineDiff('', value) : []));
    return { subject: node.label, text: parts.filter(Boolean).join(', '), ...(lines.length > 0 && { lines }) };
  }

  /** For a parameter of a row, such as a term's weight: the node that is wired to that row. */
  private rowName(node: PlainNode, param: string): string {
    const [base] = Object.keys(this.catalog.get(node.type)?.rows?.inputs ?? {});
    const source = own(node.inputs, `${base}${/\d+$/.exec(param)?.[0]}`);
    return source ? ` (${this.sourceName(source, this.after)})` : '';
  }

  private paramChanges(old: PlainNode, node: PlainNode): Difference[] {
    const before = this.valuesOf(old);
    const after = this.valuesOf(node);
    const changes = Object.keys({ ...before, ...after }).flatMap((name): Difference[] => {
      const spec = this.specOf(node, name);
      const from = own(before, name) ?? spec?.default;
      const to = own(after, name) ?? spec?.default;
      // The parameters of a row go with its wire.
      const rowRemoved = spec && !Object.hasOwn(after, name);
      if (same(from, to) || rowRemoved || this.covered.has(`${node.id}.${name}`)) return [];
      const change = valueChange(from, to, spec);
      const label = `${spec?.label ?? name}${this.rowName(node, name)}`;
      return [{ ...change, subject: node.label, text: label === node.label ? change.text : `${label} ${change.text}` }];
    });
    if (old.bypassed === node.bypassed) return changes;
    return [{ subject: node.label, text: node.bypassed ? 'bypassed' : 'no longer bypassed' }, ...changes];
  }

  private wireChanges(old: PlainNode, node: PlainNode): Difference[] {
    const spec = this.catalog.get(node.type);
    const ports = spec ? { ...inputsOf(spec, old), ...inputsOf(spec, node) } : {};
    return Object.keys({ ...old.inputs, ...node.inputs }).flatMap((port) => {
      const before = own(old.inputs, port);
      const after = own(node.inputs, port);
      if (before && after && this.matches.get(before.node)?.id === after.node && before.port === after.port) return [];
      const from = before && this.sourceName(before, this.before);
      const to = after && this.sourceName(after, this.after);
      const change = !to
        ? `no longer comes from ${from}`
        : from
          ? `comes from ${to} instead of ${from}`
          : `now comes from ${to}`;
      return { subject: node.label, text: `${own(ports, port)?.label ?? port} ${change}` };
    });
  }
}

/** `catalog` has the built-in nodes. */
export function graphDiff(before: GraphDocument, after: GraphDocument, catalog: Catalog): Difference[] {
  return new Comparison(before, after, catalog).differences();
}

/** The first difference, or for a formula its first new line, and how many more there are. */
export function summaryOf(differences: Difference[]): string {
  if (differences.length === 0) return '';
  const [{ subject, text, lines = [] }, ...more] = differences;
  const written = lines.find((line) => line.kind === 'added' && !line.text.startsWith('#'));
  return (written?.text ?? `${subject}: ${text}`).slice(0, 120) + (more.length > 0 ? `, and ${more.length} more` : '');
}
