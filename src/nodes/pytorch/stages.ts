// Writes each solver's loss as a module, and the function that runs the solvers.
import type { Source } from '../../graph-runtime/document/schema.ts';
import type { Step } from '../../graph-runtime/evaluation/plan.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';
import { areShares, type LevelSettings, wantedLevels } from '../solvers/level-steps.ts';
import type { PixelSettings } from '../solvers/pixel-solver.ts';
import { lossOf } from './choose-loss.ts';
import type { Draft } from './draft.ts';
import { formless } from './formless.ts';
import { nodeComment, nodeLabel } from './node-comment.ts';
import { call, comment, literal, namesIn } from './python-text.ts';
import { CONSTANT, Scope, type Statement, type Value } from './scope.ts';
import type { StoredImage } from './stored-values.ts';

export const MODULE_NAME = 'TextureLoss';

export interface LossModule {
  name: string;
  /** The solver that takes it. */
  step: Step;
  /** The pictures among its arguments. */
  pictures: string[];
  zooms: boolean;
  /** If the candidate is a material: each map's channel count, as a Python dict. */
  maps?: string;
  constants: Statement[];
  forward: Statement[];
}

export interface Stages {
  /** The exported loss comes last. */
  modules: LossModule[];
  /** The body of `synthesize`. */
  statements: Statement[];
  /** The arguments of `synthesize` that count steps, with their defaults. */
  steps: Map<string, number>;
  tile: PixelSettings['tile'];
  /** The size where no flag gives one. */
  size: { width?: number; height?: number };
}

/** For a loss that no Optimizer takes. */
const PLAIN_RUN = { side: 128, steps: 200, learningRate: 0.02, contrast: 0.5 };

async function writeModule(
  draft: Draft,
  name: string,
  step: Step,
  loss: Source,
  zooms: boolean,
  maps?: string,
): Promise<LossModule & { firstOrder: boolean }> {
  const redraws = step.node.type === 'optimizer';
  const scope = new Scope(draft, { zooms, redraws, candidateHasMaps: maps !== undefined, formless });
  const { code } = await scope.valueOf(loss, zooms);
  const kept = new Set<string>();
  const fromSelf = (_: string, variable: string): string => (kept.add(variable), `self.${variable}`);
  const forward = [
    {
      comment: '',
      code: `candidate = ${call(maps ? 'as_material' : 'as_candidate', ['candidate', `${CONSTANT}tile`, ...(maps ? [maps] : [])])}`,
    },
    ...scope.forward,
    { comment: '', code: `return counted_terms(${code})` },
  ].map((statement) => ({
    ...statement,
    code: statement.code.replace(new RegExp(`${CONSTANT}(\\w+)`, 'g'), fromSelf),
  }));
  const attributes = [...kept].map((variable, i) => ({
    comment: i === 0 ? comment('What forward reads.') : '',
    code: `self.${variable} = ${variable}`,
  }));
  const constants = [...scope.constants, ...attributes];
  const used = namesIn(constants.map((statement) => statement.code).join('\n'));
  const pictures = [...draft.pictures.keys()].filter((picture) => used.has(picture));
  return { name, step, pictures, zooms, maps, constants, forward, firstOrder: scope.needsFirstOrder };
}

function construction({ name, pictures, zooms }: LossModule, tile: string): string {
  const same = (names: string[]): Record<string, string> => Object.fromEntries(names.map((each) => [each, each]));
  const keywords = { ...same([...pictures, 'weights']), tile, ...same(['width', 'height', 'seed']) };
  return zooms ? call('functools.partial', [name], keywords) : call(name, [], keywords);
}

function methodOf({ method, learningRate, clip, schedule, scheduleSteps }: PixelSettings): string {
  if (method === 'lbfgs') return 'lbfgs';
  const rate = schedule === 'constant' ? undefined : call(`${schedule}_schedule`, [literal(scheduleSteps)]);
  return call('functools.partial', [method.replace('-', '_')], {
    learning_rate: literal(learningRate),
    schedule: rate,
    clip: clip > 0 ? literal(clip) : undefined,
  });
}

/** The steps of each level from the coarsest, or their shares. */
function levelList(settings: LevelSettings): number[] {
  const listed = (settings.levelSteps.match(/[\d.]+/g) ?? []).map(Number);
  return listed.length > 0 ? listed : Array<number>(settings.levels).fill(settings.coarseSteps);
}

/** The maps of an Optimizer's candidate as a Python dict, unless it has only colour. */
async function candidateMaps(draft: Draft, { node, params }: Step): Promise<string | undefined> {
  if (params.channels !== 'all') return undefined;
  const { maps } = (await draft.inputs.read(node.inputs.start)) as StoredImage;
  return maps && Object.keys(maps).length > 1 ? literal(maps) : undefined;
}

export async function writeStages(draft: Draft, last: Step, loss: Source): Promise<Stages> {
  const modules: LossModule[] = [];
  const steps = new Map<string, number>();
  const { defaults } = draft.inputs.bindings;
  const isOptimizer = last.node.type === 'optimizer';
  const tile = isOptimizer ? (last.params.tile as Stages['tile']) : last.node.type !== 'sine-fit';

  const optimizer = async (scope: Scope, step: Step): Promise<Value> => {
    const settings = step.params as unknown as PixelSettings;
    const name = draft.nameOf(step);
    const maps = await candidateMaps(draft, step);
    const picture = async (input: string): Promise<string | undefined> => {
      const source = own(step.node.inputs, input);
      const value = source && (await scope.valueOf(source));
      return value?.hasMaps && !(maps && input === 'start') ? `main_map(${value.code})` : value?.code;
    };
    const given = await picture('start');
    const start = step === last && defaults.width === undefined ? `at_size(${given}, width, height)` : given;
    const hold = await picture('hold');
    const className = step === last ? MODULE_NAME : `${MODULE_NAME}_${name}`;
    const module = await writeModule(
      draft,
      className,
      step,
      lossOf({ node: step.node, spec: step.definition }) as Source,
      wantedLevels(settings) > 1,
      maps,
    );
    modules.push(module);
    const count = step === last ? 'steps' : draft.names.fresh(`${name}_steps`);
    steps.set(count, settings.steps);
    const lossName = draft.names.fresh(step === last ? 'loss' : `${name}_loss`);
    scope.assign(
      lossName,
      construction(module, settings.tile === tile ? 'tile' : literal(settings.tile)),
      nodeComment(step),
    );
    const pyramid = module.zooms && {
      tile: settings.tile === tile ? 'tile' : literal(settings.tile),
      level_steps: literal(levelList(settings)),
      shares: areShares(settings.levelSteps) ? 'True' : undefined,
      carry: `carry_${settings.carry}`,
    };
    const run = call(pyramid ? 'coarse_to_fine' : 'optimize', [lossName, start, methodOf(settings), count, 'device'], {
      ...pyramid,
      free: hold && `functools.partial(free_pixels, ${hold})`,
      stop: settings.plateau > 0 ? `on_plateau(${settings.patience}, ${settings.plateau / 100})` : undefined,
    });
    return {
      code: scope.assign(name, maps ? call('with_unit_normals', [run, maps]) : run),
      hasMaps: maps !== undefined,
    };
  };

  const scope = new Scope(draft, {
    zooms: false,
    formless: (within, step, port) =>
      step.node.type === 'optimizer' && port === 'image' ? optimizer(within, step) : formless(within, step, port),
  });
  if (isOptimizer) {
    const { code } = await optimizer(scope, last);
    return {
      modules,
      steps,
      tile,
      size: defaults,
      statements: [...scope.constants, { comment: '', code: `return ${code}.pixels` }],
    };
  }

  const module = await writeModule(draft, MODULE_NAME, last, loss, false);
  const photo = draft.foresight.photos.at(0);
  const exemplar = photo === undefined ? undefined : await scope.valueOf({ node: photo, port: 'image' });
  const noise = { width: 'width', height: 'height', contrast: literal(PLAIN_RUN.contrast), seed: 'seed' };
  const start = exemplar
    ? call('shuffled_pixels', [exemplar.hasMaps ? `main_map(${exemplar.code})` : exemplar.code], noise)
    : call('uniform_noise', [], noise);
  const method = module.firstOrder ? `functools.partial(adam, learning_rate=${PLAIN_RUN.learningRate})` : 'lbfgs';
  const what =
    last.definition.role === 'solver'
      ? `${nodeLabel(last)} is not exported, only its loss`
      : 'No solver takes this loss';
  draft.departures.add(
    `${what}. The script optimizes pixels with it, from noise, by ${module.firstOrder ? 'Adam' : 'L-BFGS'}.`,
  );
  const run = call('optimize', [
    scope.assign(draft.names.fresh('loss'), construction(module, 'tile')),
    scope.assign(draft.names.fresh('start'), start),
    method,
    'steps',
    'device',
  ]);
  return {
    modules: [module],
    steps: new Map([['steps', PLAIN_RUN.steps]]),
    tile,
    size: { width: PLAIN_RUN.side, height: PLAIN_RUN.side },
    statements: [...scope.constants, { comment: '', code: `return ${run}.pixels` }],
  };
}
