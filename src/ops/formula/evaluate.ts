import * as tf from '@tensorflow/tfjs-core';
import { usableMemory } from '../backends/memory.ts';
import { InputError } from '../errors.ts';
import { totalOf } from '../losses/common.ts';
import type { Random } from '../random.ts';
import { meanAlong } from '../tensor/basics.ts';
import type { Features, Loss } from '../values.ts';
import { type CallInstruction, isRandom, type Part, type Program } from './compile.ts';
import { assertAffordable } from './cost.ts';
import { FUNCTIONS, type LayerFunctionName } from './functions.ts';
import type { Maps, Operand } from './functions/implementation.ts';
import { argumentsOf, inferTypes, pickedLayer, plainNumber, SCALAR, type ValueType } from './infer.ts';
import { SIGNATURES } from './signatures.ts';
import { FormulaError } from './syntax.ts';

export type Input = Features | Loss | number;

export interface Scope {
  inputs: ReadonlyMap<string, Input>;
  /** Whether an input changes from step to step. */
  varies(name: string): boolean;
  /** Caches a result that is the same at every step. */
  once<T>(compute: () => T): T;
  /** This step's random numbers. Only a formula that draws any asks for them. */
  random(): Random;
}

/** By instruction, then by layer. */
type Values = (Maps[] | undefined)[];

function typeOfInput(input: Input): ValueType {
  if (typeof input === 'number') return plainNumber(input);
  if ('terms' in input) return SCALAR;
  const layers = input.layers.map(({ name, map: { shape } }) => ({
    name,
    shape: { height: shape[1], width: shape[2], channels: shape[3] },
  }));
  return { layers, tiles: input.tiles };
}

function typesOf(program: Program, { inputs }: Scope): ValueType[] {
  for (const instruction of program.instructions)
    if (instruction.kind === 'input' && !inputs.has(instruction.name))
      throw new FormulaError(`Connect the input "${instruction.name}".`, instruction);
  const { types, errors } = inferTypes(program, (name) => typeOfInput(inputs.get(name) as Input));
  if (errors.length > 0) throw errors[0];
  return types as ValueType[];
}

/** The operands whose values a call reads, which leaves out plain numbers and those that only lend their shape. */
function readBy({ name, operands }: CallInstruction): number[] {
  return operands.filter((_, i) => SIGNATURES[name].takes[i].kind === 'map');
}

class Evaluation {
  private readonly types: ValueType[];
  private readonly varying: boolean[] = [];
  /** Whether the loss needs an instruction's tensors. */
  private readonly read: boolean[];
  private random: Random | undefined;

  constructor(
    private readonly program: Program,
    private readonly scope: Scope,
  ) {
    const { instructions, terms } = program;
    this.types = typesOf(program, scope);
    const batches: number[] = [];
    for (const instruction of instructions) {
      const input = instruction.kind === 'input' ? scope.inputs.get(instruction.name) : undefined;
      const operands = instruction.kind === 'call' ? readBy(instruction) : [];
      const ownBatch = typeof input === 'object' && 'layers' in input ? input.layers[0].map.shape[0] : 1;
      batches.push(Math.max(ownBatch, ...operands.map((index) => batches[index])));
      this.varying.push(
        instruction.kind === 'call'
          ? SIGNATURES[instruction.name].random === true || operands.some((index) => this.varying[index])
          : instruction.kind === 'input' && scope.varies(instruction.name),
      );
    }
    this.read = instructions.map(() => false);
    for (const { result } of terms.flatMap(({ parts }) => parts)) this.read[result] = true;
    for (const [index, instruction] of [...instructions.entries()].reverse())
      if (this.read[index] && instruction.kind === 'call' && !this.types[index].constants)
        for (const operand of readBy(instruction)) this.read[operand] = true;
    assertAffordable({ ...program, needed: this.read }, this.types, (index) => batches[index], usableMemory());
  }

  loss(): Loss {
    const { terms } = this.program;
    const values = [...this.scope.once(() => this.constantValues())];
    this.compute(values, true);
    const partOf = ({ result, sign }: Part): tf.Scalar => {
      const means = (values[result] ?? []).map(({ map }) => tf.reshape<tf.Rank.R0>(meanAlong(map, [0]), []));
      return tf.mul(
        means.reduce((sum, value) => tf.add(sum, value)),
        sign,
      );
    };
    const random = isRandom(this.program) || [...this.scope.inputs.values()].some((input) => (input as Loss).random);
    return {
      title: 'Formula',
      terms: terms.map(({ name, parts }) => ({ name, value: parts.map(partOf).reduce((a, b) => tf.add(a, b)) })),
      ...(random && { random }),
    };
  }

  /** Of all that does not vary, only what a term or something that varies reads is kept. */
  private constantValues(): Values {
    const { instructions, terms } = this.program;
    const kept = new Set([
      ...terms.flatMap(({ parts }) => parts.map(({ result }) => result)),
      ...instructions.flatMap((one, index) => (one.kind === 'call' && this.varying[index] ? readBy(one) : [])),
    ]);
    const values: Values = instructions.map(() => undefined);
    this.compute(values, false);
    return values.map((value, index) => (kept.has(index) ? value : undefined));
  }

  private compute(values: Values, varying: boolean): void {
    for (const [index, instruction] of this.program.instructions.entries()) {
      if (!this.read[index] || this.varying[index] !== varying) continue;
      const { constants } = this.types[index];
      if (constants) values[index] = constants.map((value) => ({ map: tf.tensor4d([value], [1, 1, 1, 1]) }));
      else if (instruction.kind === 'call') values[index] = this.call(instruction, index, values);
      else if (instruction.kind === 'input') {
        const input = this.scope.inputs.get(instruction.name) as Features | Loss;
        values[index] =
          'terms' in input
            ? [{ map: tf.reshape(totalOf(input), [1, 1, 1, 1]) }]
            : input.layers.map(({ map }) => ({ map }));
      }
    }
  }

  private call(call: CallInstruction, index: number, values: Values): Maps[] {
    const { types } = this;
    const { name, operands } = call;
    const random = (): Random => (this.random ??= this.scope.random());
    const operandOf = (from: number, layer: number): Operand =>
      ({ ...values[from]?.[layer], shape: types[from].layers[layer].shape, tiles: types[from].tiles }) as Operand;
    const layersOf = (from: number): Operand[] => types[from].layers.map((_, layer) => operandOf(from, layer));
    try {
      if (name === 'layer') return [layersOf(operands[0])[pickedLayer(types[operands[0]], types[operands[1]])]];
      if (name === 'total')
        return [
          layersOf(operands[0]).reduce((sum, next) => ({
            ...sum,
            ...FUNCTIONS['+'].apply({ maps: [sum, next], numbers: [], axes: [], random }),
          })),
        ];
      return types[index].layers.map((_, layer) =>
        FUNCTIONS[name as LayerFunctionName].apply({ ...argumentsOf(call, types, layer, operandOf), random }),
      );
    } catch (error) {
      throw error instanceof InputError ? new FormulaError(error.message, call) : error;
    }
  }
}

export function formulaLoss(program: Program, scope: Scope): Loss {
  return new Evaluation(program, scope).loss();
}
