// From the command line's words to a document that is ready to run.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { sha256 } from 'hash-wasm';
import { setParam } from '../graph-runtime/document/edit.ts';
import { isLink } from '../graph-runtime/document/link.ts';
import { loadDocument } from '../graph-runtime/document/load.ts';
import type { Bundle, GraphDocument } from '../graph-runtime/document/schema.ts';
import { suggest } from '../graph-runtime/errors.ts';
import { catalogOf } from '../graph-runtime/groups/catalog.ts';
import { targetsOf } from '../graph-runtime/groups/sweeps.ts';
import { expectation, type FileParam, parseParam } from '../graph-runtime/params.ts';
import { presets } from '../nodes/presets.ts';
import { registry } from '../nodes/registry.ts';
import { readModel } from '../nodes/support/model-file.ts';
import { InputError } from '../ops/errors.ts';
import { attempt } from './errors.ts';
import { decodeOnce } from './file-host.ts';

async function open(graph: string): Promise<Bundle> {
  const preset = presets.get(graph);
  if (preset !== undefined) return loadDocument(preset);
  if (isLink(graph)) return attempt('Cannot open the link', () => loadDocument(graph));
  if (!existsSync(graph))
    throw new InputError(`There is no preset or file "${graph}".${suggest(graph, [...presets.keys()])}`);
  return attempt(`Cannot open ${graph}`, async () => loadDocument(await readFile(graph)));
}

function splitPair(flag: string, pair: string, form: string): [string, string] {
  const at = pair.indexOf('=');
  if (at < 1) throw new InputError(`${flag} takes ${form}, not "${pair}".`);
  return [pair.slice(0, at), pair.slice(at + 1)];
}

export function applySetting(document: GraphDocument, setting: string): GraphDocument {
  const [name, text] = splitPair('--set', setting, 'CONTROL=VALUE or NODE.PARAM=VALUE');
  return targetsOf(document, name, catalogOf(document, registry)).reduce((next, { node, param, spec }) => {
    if (spec.kind === 'file') throw new InputError(`Give "${node}" its file with --input ${node}=FILE.`);
    const value = parseParam(spec, text);
    if (value === undefined) throw new InputError(`${name} must be ${expectation(spec)}, not "${text}".`);
    return setParam(next, node, param, value);
  }, document);
}

function fileParam(document: GraphDocument, id: string): FileParam {
  const node = document.nodes.find((other) => other.id === id);
  if (!node)
    throw new InputError(
      `There is no node "${id}".${suggest(
        id,
        document.nodes.map((other) => other.id),
      )}`,
    );
  const param = catalogOf(document, registry).get(node.type)?.params.file;
  if (param?.kind !== 'file') throw new InputError(`The node "${id}" is not an Image node, so it takes no picture.`);
  return param;
}

export async function prepare(graph: string, inputs: string[], settings: string[]): Promise<Bundle> {
  const bundle = await open(graph);
  let document = settings.reduce(applySetting, bundle.document);
  for (const input of inputs) {
    const [id, path] = splitPair('--input', input, 'NODE=FILE');
    const param = fileParam(document, id);
    const bytes = await attempt(`Cannot use ${path}`, async () => {
      const content = await readFile(path);
      if (param.holds === 'model') readModel(content);
      else await decodeOnce(content);
      return content;
    });
    const hash = await sha256(bytes);
    bundle.assets.set(hash, bytes);
    document = setParam(document, id, 'file', { hash, name: basename(path) });
  }
  return { document, assets: bundle.assets };
}
