import { fromUint8Array } from 'js-base64';
import stringify from 'json-stringify-pretty-compact';
import { usedAssets } from './assets.ts';
import { interactiveFieldsOf, isInteractive } from './lesson.ts';
import { FORMAT, type Graph, type GraphDocument } from './schema.ts';

/** Values that fit in a line of this length are written on one, so that moving a node changes one line. */
const LINE_LENGTH = 110;

function sorted<T>(entries: Iterable<[string, T]>): Record<string, T> {
  return Object.fromEntries([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Fields in a fixed order, without empty optional ones. */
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
export function saveDocument(document: GraphDocument, assets = new Map<string, Uint8Array>()): string {
  const used = [...usedAssets({ document, assets })].map(([hash, bytes]): [string, string] => [
    hash,
    fromUint8Array(bytes),
  ]);
  const { groups = [], lesson = [] } = document;
  const fields = {
    format: FORMAT,
    // The lowest format that holds the document, so that older readers open all that they can keep whole.
    version: isInteractive(lesson) ? 2 : 1,
    ...fieldsOf(document),
    ...(groups.length > 0 && { groups: groups.map((group) => ({ id: group.id, ...fieldsOf(group) })) }),
    ...(lesson.length > 0 && {
      lesson: lesson.map((step) => ({
        text: step.text,
        nodes: step.nodes,
        change: step.change,
        ...interactiveFieldsOf(step),
      })),
    }),
    ...(used.length > 0 && { assets: sorted(used) }),
  };
  return `${stringify(fields, { maxLength: LINE_LENGTH })}\n`;
}
