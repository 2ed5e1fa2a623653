import { type AssetRef, isAsset } from '../node-api/params.ts';
import { toBase64 } from './base64.ts';
import { FORMAT_VERSION } from './migrations.ts';
import { FORMAT, type Graph, type GraphDocument } from './schema.ts';

const LINE = 110;

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const fields = Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${inline(item)}`);
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}

/** JSON with short values on one line, so that moving a node or changing a wire changes one line. */
function format(value: unknown, indent = ''): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const short = indent.length > 2 ? inline(value) : undefined;
  if (short !== undefined && short.length + indent.length <= LINE) return short;
  const isList = Array.isArray(value);
  const lines = Object.entries(value).map(
    ([key, item]) => `\n${indent}  ${isList ? '' : `${JSON.stringify(key)}: `}${format(item, `${indent}  `)}`,
  );
  const body = lines.length > 0 ? `${lines.join(',')}\n${indent}` : '';
  return isList ? `[${body}]` : `{${body}}`;
}

function sorted<T>(entries: Iterable<[string, T]>): Record<string, T> {
  return Object.fromEntries([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function assetsOf({ nodes, groups = [], lesson = [] }: GraphDocument): AssetRef[] {
  const offered = lesson.flatMap(({ change }) => change?.settings ?? []).map(({ value }) => value);
  const all = [...nodes, ...groups.flatMap((group) => group.nodes)];
  return [...all.flatMap(({ params }) => Object.values(params)), ...offered].filter(isAsset);
}

/** Fields in a fixed order, without those that say nothing. */
function fieldsOf({ title, description, controls, nodes, annotations = [] }: Graph): object {
  return {
    title,
    description,
    controls: controls.map(({ name, label, targets }) => ({ name, label, targets })),
    nodes: nodes.map(({ id, type, version, title: named, position, bypassed, collapsed, params, inputs, ...rest }) => ({
      id,
      type,
      version,
      ...(named !== undefined && { title: named }),
      position,
      ...(bypassed && { bypassed }),
      ...(collapsed && { collapsed }),
      params: sorted(Object.entries(params)),
      inputs: sorted(Object.entries(inputs)),
      ...rest,
    })),
    ...(annotations.length > 0 && {
      annotations: annotations.map(({ id, kind, text, position, size }) => ({ id, kind, text, position, size })),
    }),
  };
}

/** The same document always gives the same text. Of `assets`, those that it refers to go in. */
export function saveDocument(document: GraphDocument, assets: ReadonlyMap<string, Uint8Array> = new Map()): string {
  const used = assetsOf(document).flatMap(({ hash }): [string, string][] => {
    const bytes = assets.get(hash);
    return bytes ? [[hash, toBase64(bytes)]] : [];
  });
  const { groups = [], lesson = [] } = document;
  return `${format({
    format: FORMAT,
    version: FORMAT_VERSION,
    ...fieldsOf(document),
    ...(groups.length > 0 && { groups: groups.map((group) => ({ id: group.id, ...fieldsOf(group) })) }),
    ...(lesson.length > 0 && {
      lesson: lesson.map(({ text, nodes, change }) => ({ text, nodes, ...(change && { change }) })),
    }),
    ...(used.length > 0 && { assets: sorted(used) }),
  })}\n`;
}
