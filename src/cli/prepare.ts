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
import { expectation, type ParamSpec, parseParam } from '../graph-runtime/params.ts';
import { paramsOf, paramSpec } from '../graph-runtime/spec.ts';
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

function findParam(document: GraphDocument, id: string, name: string): ParamSpec {
  const node = document.nodes.find((other) => other.id === id);
  if (!node)
    throw new InputError(
      `There is no node "${id}".${suggest(
        id,
        document.nodes.map((other) => other.id),
      )}`,
    );
  const spec = catalogOf(document, registry).get(node.type);
  if (!spec) throw new InputError(`The node "${id}" is of the unknown type "${node.type}".`);
  const param = paramSpec(spec, name);
  if (param) return param;
  if (name === 'file') throw new InputError(`The node "${id}" is not an Image node, so it takes no picture.`);
  throw new InputError(
    `The node "${id}" has no parameter "${name}".${suggest(name, Object.keys(paramsOf(spec, node)))}`,
  );
}

function applySetting(document: GraphDocument, setting: string): GraphDocument {
  const [name, text] = splitPair('--set', setting, 'CONTROL=VALUE or NODE.PARAM=VALUE');
  const dot = name.indexOf('.');
  const targets =
    dot < 0
      ? document.controls.find((control) => control.name === name)?.targets
      : [{ node: name.slice(0, dot), param: name.slice(dot + 1) }];
  if (!targets)
    throw new InputError(
      `There is no control "${name}".${suggest(
        name,
        document.controls.map((control) => control.name),
      )}`,
    );
  return targets.reduce((next, { node, param }) => {
    const spec = findParam(next, node, param);
    if (spec.kind === 'file') throw new InputError(`Give "${node}" its file with --input ${node}=FILE.`);
    const value = parseParam(spec, text);
    if (value === undefined) throw new InputError(`${name} must be ${expectation(spec)}, not "${text}".`);
    return setParam(next, node, param, value);
  }, document);
}

export async function prepare(graph: string, inputs: string[], settings: string[]): Promise<Bundle> {
  const bundle = await open(graph);
  let document = settings.reduce(applySetting, bundle.document);
  for (const input of inputs) {
    const [id, path] = splitPair('--input', input, 'NODE=FILE');
    const param = findParam(document, id, 'file');
    const bytes = await attempt(`Cannot use ${path}`, async () => {
      const content = await readFile(path);
      if (param.kind === 'file' && param.holds === 'model') readModel(content);
      else await decodeOnce(content);
      return content;
    });
    const hash = await sha256(bytes);
    bundle.assets.set(hash, bytes);
    document = setParam(document, id, 'file', { hash, name: basename(path) });
  }
  return { document, assets: bundle.assets };
}
