import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { connect, emptyDocument, setControl } from '../../src/graph-runtime/document/edit.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { refuseWiring } from '../../src/graph-runtime/evaluation/analysis.ts';
import { evaluate } from '../../src/graph-runtime/evaluation/evaluate.ts';
import { makePlan } from '../../src/graph-runtime/evaluation/plan.ts';
import { presets } from '../../src/nodes/catalog/presets.ts';
import { registry as builtIn } from '../../src/nodes/catalog/registry.ts';

/** graph({ id: [type, params, { input: 'node.port' }] }) */
export function graph(nodes) {
  const wire = ([name, source]) => [name, { node: source.split('.')[0], port: source.split('.')[1] ?? 'image' }];
  return {
    ...emptyDocument(),
    nodes: Object.entries(nodes).map(([id, [type, params = {}, inputs = {}]]) => ({
      id,
      type,
      version: 1,
      position: [0, 0],
      params,
      inputs: Object.fromEntries(Object.entries(inputs).map(wire)),
    })),
  };
}

export const refuseWire = (document, catalog, from, to) =>
  refuseWiring(document, connect(document, from, to), catalog, to.node);

export const SMALL_PRESET = { size: 40, exemplarSize: 48, trainingSize: 32, steps: 3, updates: 30 };

/** The result of these is a contact sheet, so it is wider than the size asked for. */
const SHEET_COLUMNS = { compare: 3, 'gram-layers': 3, 'nca-sweep': 3 };
export const smallWidthOf = (name) => (name in SHEET_COLUMNS ? SHEET_COLUMNS[name] * 78 + 6 : SMALL_PRESET.size);

export async function preset(name, controls = {}) {
  const { document } = await loadDocument(presets.get(name));
  return document.controls.reduce(
    (next, control) => (control.name in controls ? setControl(next, control, controls[control.name]) : next),
    document,
  );
}

export const emptyHost = {
  describeWeights: async () => undefined,
  readWeights: () => Promise.reject(new Error('There are no weights.')),
  readImage: () => Promise.reject(new Error('There are no images.')),
};

/** Evaluates, and copies out each finished image or loss as plain numbers. */
export async function run(
  document,
  { targets, cache, host = emptyHost, registry = builtIn, observer = {}, onResult, ...request } = {},
) {
  const ownCache = cache ?? new Cache();
  const values = new Map();
  const result = async (id, outputs) => {
    const { image, loss } = outputs;
    await onResult?.(id, outputs);
    if (image) values.set(id, await image.pixels.data());
    if (loss)
      values.set(
        id,
        loss.terms.map(({ value }) => value.dataSync()[0]),
      );
  };
  const plan = await makePlan(document, registry, host);
  targets ??= document.nodes.map(({ id }) => id);
  const statuses = await evaluate(
    plan,
    { host, cache: ownCache, backend: 'test' },
    { targets, observer: { ...observer, result }, ...request },
  );
  await ownCache.flush();
  if (!cache) ownCache.memory.clear();
  const inState = (state) =>
    [...statuses]
      .filter(([, status]) => status.state === state)
      .map(([id]) => id)
      .sort();
  return { statuses, values, plan, inState, message: (id) => statuses.get(id)?.failure?.message };
}

/** A store in memory that records what is read. */
export function fakeStore() {
  const entries = new Map();
  const reads = [];
  let clock = 0;
  return {
    entries,
    reads,
    async read(key) {
      reads.push(key);
      if (entries.has(key)) entries.get(key).usedAt = ++clock;
      return entries.get(key)?.data;
    },
    write: async (key, data) => void entries.set(key, { key, data, bytes: data.length, usedAt: ++clock }),
    delete: async (key) => void entries.delete(key),
    list: async () => [...entries.values()],
  };
}
