// Nodes without a PyTorch form. An Image node becomes an argument, and any other's result is computed now and stored.
import type { Source } from '../../graph-runtime/document/schema.ts';
import { upstreamOf } from '../../graph-runtime/evaluation/analysis.ts';
import type { Step } from '../../graph-runtime/evaluation/plan.ts';
import type { PictureData } from '../../graph-runtime/node-api/pytorch.ts';
import { inputsOf } from '../../graph-runtime/node-api/spec.ts';
import { makesSize } from './bindings.ts';
import { STAND_IN_FORMS } from './constant-forms.ts';
import type { Draft, PictureInput } from './draft.ts';
import { nodeComment, nodeLabel } from './node-comment.ts';
import { call, literal } from './python-text.ts';
import { formOf, type Scope, type Value } from './scope.ts';
import type { StoredImage, StoredValue } from './stored-values.ts';

/** The photo's colour, and its alpha too unless all is opaque. */
function withAlpha(image: StoredImage, alpha: PictureData): PictureData {
  const [, height, width, channels] = image.shape;
  if (channels === 4 || alpha.data.every((value) => value === 1)) return image;
  const data = new Float32Array(height * width * 4);
  for (let i = 0; i < data.length; i++) data[i] = i % 4 === 3 ? alpha.data[i >> 2] : image.data[i - (i >> 2)];
  return { shape: [1, height, width, 4], data };
}

async function photo(scope: Scope, step: Step, port: string): Promise<Value> {
  const { draft } = scope;
  const { node, params } = step;
  const name = draft.nameOf(step);
  const isAlpha = (source: Source): boolean => source.node === node.id && source.port === 'alpha';
  const needsAlpha =
    params.keepAlpha === true ||
    [...draft.inputs.plan.steps.values()].some(
      (other) => formOf(other) && Object.values(other.node.inputs).some(isAlpha),
    );
  const { code } = await scope.remember(node.id, async () => {
    const read = async (output: string): Promise<StoredImage> =>
      (await draft.inputs.read({ node: node.id, port: output })) as StoredImage;
    const file = draft.store(
      name,
      needsAlpha ? withAlpha(await read('image'), await read('alpha')) : await read('image'),
    );
    const { maxSize, window: corners, fillClear } = params as NonNullable<PictureInput['reading']>;
    const reading = { maxSize, window: corners, fillClear: fillClear && !params.asData };
    draft.pictures.set(name, { name, node: node.id, stored: true, reading });
    const value = call('as_picture', [name, literal(file)], { keep_alpha: needsAlpha ? 'True' : undefined });
    return { code: scope.assign(name, value, nodeComment(step)), hasMaps: needsAlpha };
  });
  if (port === 'alpha') return { code: `alpha_of(${code})`, hasMaps: false };
  const image = needsAlpha && !params.keepAlpha ? `main_map(${code})` : code;
  return params.asData && params.file
    ? { code: `as_data(${image})`, hasMaps: true }
    : { code: image, hasMaps: params.keepAlpha === true };
}

/** Fit lattice has the result's size only to fit the photo to it, and a method that fills a hole keeps its picture. */
function synthesizes(step: Step): boolean {
  return makesSize(step) && step.node.type !== 'fit-lattice' && !Object.hasOwn(step.node.inputs, 'hole');
}

interface StandIn extends Value {
  /** It is patches of a picture, in place of a synthesis. */
  patched: boolean;
}

/**
 * What serves for a stored picture that no longer fits. A node that prepares a picture hands on its input, as if it were
 * bypassed. One that synthesizes a picture is replaced by patches of its input.
 */
async function standIn(scope: Scope, source: Source): Promise<StandIn | undefined> {
  const { draft } = scope;
  const step = draft.stepOf(source.node);
  const { node, definition } = step;
  if (formOf(step) || node.type === 'image') return { ...(await scope.valueOf(source)), patched: false };
  const wired = Object.keys(inputsOf(definition, node)).filter((name) => Object.hasOwn(node.inputs, name));
  const pictures = wired.filter((name) => scope.typeOn(step, name) === 'image');
  const form = STAND_IN_FORMS.get(node.type);
  const wires: Record<string, StandIn> = {};
  for (const name of form ? pictures : pictures.slice(0, 1)) {
    const value = await standIn(scope, node.inputs[name]);
    if (!value) return undefined;
    wires[name] = value;
  }
  const input = Object.values(wires).at(0);
  if (form) return input && { ...input, code: await scope.apply(form, step, wires) };
  const fields = wired.filter((name) => scope.typeOn(step, name) === 'field');
  const maker = [step, ...fields.map((name) => draft.stepOf(node.inputs[name].node))].find(synthesizes);
  if (!maker) return input;
  // A node with no picture to work from, such as Pattern, lends its own result.
  const stored = input ? undefined : ((await draft.inputs.read(source)) as StoredImage);
  const from = input?.code ?? storedCode(draft, storedName(draft, source), stored as StoredImage);
  const { width, height, seed = 1 } = maker.params;
  const code = await scope.apply((_, __, py) => py.call('patchwork', [from], { width, height, seed }), maker, {});
  return { code, hasMaps: false, patched: true };
}

function storedName(draft: Draft, { node, port }: Source): string {
  const step = draft.stepOf(node);
  const isFirst = Object.keys(step.definition.outputs)[0] === port;
  return isFirst ? draft.nameOf(step) : draft.names.of(`${node}.${port}`, `${draft.nameOf(step)}_${port}`);
}

function storedCode(draft: Draft, name: string, value: StoredValue): string {
  if (typeof value === 'number') return literal(value);
  const load = (file: string, array: PictureData): string => `load_stored(${literal(draft.store(file, array))})`;
  const tiles = literal(value.tiles);
  if ('data' in value) return call('Image', [load(name, value)], { tiles, maps: value.maps && literal(value.maps) });
  const layers = value.layers.map((layer, i) => `${literal(layer.name)}: ${load(`${name}-${i + 1}`, layer)}`);
  return call('Features', [`{${layers.join(', ')}}`], { tiles, kind: value.kind && literal(value.kind) });
}

/** The conditions under which a stored result is what the node would give, each with the argument that it is about. */
async function validity(scope: Scope, { node }: Step): Promise<Map<string, string>> {
  const { draft } = scope;
  const { plan, bindings } = draft.inputs;
  const { width, height, seed } = bindings.defaults;
  const conditions = new Map<string, string>();
  for (const id of upstreamOf(plan.analysis, [node.id])) {
    if (draft.foresight.photos.includes(id)) {
      const { code } = await scope.valueOf({ node: id, port: 'image' });
      const name = draft.nameOf(draft.stepOf(id));
      conditions.set(name, `is_as_exported(${code}, "${name}.npy")`);
    }
    if (bindings.of(id).includes('width')) conditions.set('size', `(width, height) == (${width}, ${height})`);
    if (bindings.of(id).includes('seed')) conditions.set('seed', `seed == ${seed}`);
  }
  return conditions;
}

async function precomputed(scope: Scope, step: Step, port: string): Promise<Value> {
  const { draft } = scope;
  const source = { node: step.node.id, port };
  const name = storedName(draft, source);
  const value = await draft.inputs.read(source);
  const image = typeof value === 'object' && 'data' in value ? value : undefined;
  const stored = storedCode(draft, name, value);
  // A picture of one channel is a mask or a map, which its input cannot stand for.
  const other = image && image.shape[3] > 1 ? await standIn(scope, source) : undefined;
  const conditions = await validity(scope, step);
  const label = nodeLabel(step);
  const changed = `another ${[...conditions.keys()]
    .sort()
    .join(', ')
    .replace(/, (?=\w+$)/, ' or ')}`;
  const instead = other?.patched
    ? 'blended patches of its picture stand in for it'
    : STAND_IN_FORMS.has(step.node.type)
      ? 'the script computes it, with small differences'
      : 'its picture is used unprepared';
  const otherwise = other ? `With ${changed}, ${instead}.` : `For ${changed}, export again.`;
  const where = image ? `${name}.npy` : typeof value === 'number' ? 'the script' : `${name}-*.npy`;
  const said = `was computed at export, and is in ${where}.${conditions.size > 0 ? ` ${otherwise}` : ''}`;
  draft.departures.add(`${label} ${said}`);
  const remark = nodeComment(step, `It ${said}`);
  const hasMaps = image?.maps !== undefined || other?.hasMaps === true;
  if (conditions.size === 0) return { code: scope.assign(name, stored, remark), hasMaps };
  const stale = `${label} was computed for ${changed}`;
  const code = [
    `if ${[...conditions.values()].join(' and ')}:`,
    `    ${name} = ${stored}`,
    'else:',
    ...(other
      ? [`    say_once(${literal(`${stale}, so ${instead}.`)})`, `    ${name} = ${other.code}`]
      : [`    raise InputError(${literal(`${stale}. Export again, with --input and --set.`)})`]),
  ];
  return { code: scope.statement(name, code.join('\n'), remark), hasMaps };
}

export function formless(scope: Scope, step: Step, port: string): Promise<Value> {
  return step.node.type === 'image' ? photo(scope, step, port) : precomputed(scope, step, port);
}
