// Works out each value's layers and shapes from those of the inputs, so that a fault is found before any tensor is made.
import { InputError } from '../errors.ts';
import { commonTiling, tilesAlong, type Tiling, tilingOf } from '../values.ts';
import type { CallInstruction, Instruction, Program } from './compile.ts';
import { ONE, type Shape, shapeText, sizeOf } from './shapes.ts';
import { type Arguments, type Parameter, SIGNATURES } from './signatures.ts';
import { FormulaError } from './syntax.ts';

export interface ValueType {
  layers: { name: string; shape: Shape }[];
  tiles: Tiling;
  complex?: boolean;
  /** Its value on each layer, if it is a plain number: one that no picture's values went into. */
  constants?: number[];
  /** Its value, if it is a text in quotes. */
  text?: string;
}

export const SCALAR: ValueType = { layers: [{ name: '', shape: ONE }], tiles: true };

export function plainNumber(constant: number): ValueType {
  return { ...SCALAR, constants: [constant] };
}

function numberFor({ name, range, integer }: Parameter, { constants }: ValueType, layer: number): number {
  const constant = constants?.[layer % constants.length];
  if (constant === undefined) throw new InputError(`The ${name === 'n' ? 'number n' : name} must be a plain number.`);
  if (range && !(constant >= range[0] && constant <= range[1] && (!integer || Number.isInteger(constant))))
    throw new InputError(
      `${name.length > 1 ? `The ${name}` : name} must be ${integer ? 'a whole number ' : ''}from ${range[0]} to ${range[1]}, not ${constant}.`,
    );
  return constant;
}

/** A call's arguments on one layer. `mapOf` gives the map of the operand at an instruction's index, on its own layer. */
export function argumentsOf<Operand>(
  { name, operands, axes }: CallInstruction,
  types: readonly ValueType[],
  layer: number,
  mapOf: (index: number, layer: number, parameter: Parameter) => Operand,
): Arguments<Operand> {
  const { takes, axes: defaultAxes = [] } = SIGNATURES[name];
  const call: Arguments<Operand> = { maps: [], numbers: [], axes: axes ?? defaultAxes };
  for (const [i, index] of operands.entries()) {
    const type = types[index];
    if (takes[i].kind === 'number') call.numbers.push(numberFor(takes[i], type, layer));
    else call.maps.push(mapOf(index, layer % type.layers.length, takes[i]));
  }
  return call;
}

export function shapeArguments(call: CallInstruction, types: readonly ValueType[], layer: number): Arguments<Shape> {
  return argumentsOf(call, types, layer, (index, own) => types[index].layers[own].shape);
}

/** The index of the layer that `which`, a number from 1 or a name, picks. */
export function pickedLayer({ layers }: ValueType, { text, constants }: ValueType): number {
  const constant = constants?.length === 1 ? constants[0] : undefined;
  const index = layers.findIndex(({ name }, i) => name === text || i + 1 === constant);
  if (index >= 0) return index;
  if (text === undefined && constant === undefined)
    throw new InputError('A layer is picked by a plain number, or by its name in quotes.');
  const names = layers.flatMap(({ name }) => (name ? `"${name}"` : []));
  const known = `1 to ${layers.length}${names.length > 0 ? `, or ${names.join(', ')}` : ''}`;
  throw new InputError(`There is no layer ${text === undefined ? constant : `"${text}"`}. There are: ${known}.`);
}

function totalType(x: ValueType): ValueType {
  const shapes = [...new Set(x.layers.map(({ shape }) => shapeText(shape)))];
  if (shapes.length > 1)
    throw new InputError(`Its layers differ in shape: ${shapes.join(', ')}. Put mean(…) or sum(…) around each first.`);
  const constants = x.constants && [x.constants.reduce((sum, value) => sum + value)];
  return { ...x, constants, layers: [{ name: '', shape: x.layers[0].shape }] };
}

function tilingOfCall({ name, axes: named }: CallInstruction, operands: ValueType[]): Tiling {
  const { takes, tiles, axes: defaultAxes = [] } = SIGNATURES[name];
  const common = commonTiling(...operands.filter((_, i) => takes[i].kind === 'map').map((type) => type.tiles));
  // Saved formulas rely on this: what is combined with a bare sum or mean is mirrored at its borders.
  if (tiles === 'never' || (!named && (name === 'sum' || name === 'mean'))) return false;
  if (tiles !== 'reduced') return tiles === 'always' || (tiles === 'first' ? operands[0].tiles : common);
  const axes = named ?? defaultAxes;
  return tilingOf(
    axes.includes('width') || tilesAlong(common, 'x'),
    axes.includes('height') || tilesAlong(common, 'y'),
  );
}

function callType(call: CallInstruction, types: readonly ValueType[]): ValueType {
  const { name } = call;
  const signature = SIGNATURES[name];
  const operands = call.operands.map((index) => types[index]);
  const [first] = operands;
  if (name === 'total') return totalType(first);
  if (name === 'layer') {
    const picked = pickedLayer(first, operands[1]);
    return { ...first, layers: [first.layers[picked]], constants: first.constants && [first.constants[picked]] };
  }

  const anyComplex = operands.some((type, i) => type.complex && signature.takes[i].kind !== 'like');
  if (anyComplex && !signature.complex)
    throw new InputError('That takes real values, and these are complex. Put abs(…), real(…) or imag(…) around them.');
  const { layers } = operands.reduce((most, type) => (type.layers.length > most.layers.length ? type : most));
  const odd = operands.find((type) => type.layers.length !== layers.length && type.layers.length !== 1);
  if (odd)
    throw new InputError(
      `One side has ${layers.length} layers and the other ${odd.layers.length}. Choose the same layers on both.`,
    );
  const plain = (valueAt: (layer: number) => number): ValueType => ({
    layers: layers.map((layer) => ({ ...layer, shape: ONE })),
    tiles: true,
    constants: layers.map((_, layer) => valueAt(layer)),
  });
  if (name === 'count') return plain((layer) => sizeOf(first.layers[layer].shape, call.axes));
  const constants = operands.flatMap((type) => (type.constants ? [type.constants] : []));
  if (signature.fold && constants.length === operands.length)
    return plain((layer) => signature.fold?.(...constants.map((values) => values[layer % values.length])) ?? NaN);
  return {
    layers: layers.map((layer, i) => {
      const shapes = shapeArguments(call, types, i);
      return { name: layer.name, shape: signature.shape?.(shapes) ?? shapes.maps[0] };
    }),
    tiles: tilingOfCall(call, operands),
    complex: signature.complex === 'gives' || (signature.complex === 'keeps' && anyComplex),
  };
}

export interface Inference {
  /** By instruction. Undefined where an input is not known, or after a fault. */
  types: (ValueType | undefined)[];
  errors: FormulaError[];
}

/** Goes on past a fault, so that the editor can still show the other lines. */
export function inferTypes(program: Program, inputOf: (name: string) => ValueType | undefined): Inference {
  const types: Inference['types'] = [];
  const errors: FormulaError[] = [];
  const typeOf = (instruction: Instruction): ValueType | undefined => {
    if (instruction.kind === 'number') return plainNumber(instruction.value);
    if (instruction.kind === 'text') return { ...SCALAR, text: instruction.text };
    if (instruction.kind === 'input') return inputOf(instruction.name);
    return instruction.operands.every((index) => types[index])
      ? callType(instruction, types as ValueType[])
      : undefined;
  };
  for (const instruction of program.instructions) {
    try {
      types.push(typeOf(instruction));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(new FormulaError(error.message, instruction));
      types.push(undefined);
    }
  }
  for (const part of program.terms.flatMap(({ parts }) => parts)) {
    const { layers = [], complex } = types[part.result] ?? {};
    const wide = layers.find(({ shape }) => sizeOf(shape) > 1);
    const fault = wide
      ? `This gives ${shapeText(wide.shape)} values, and a loss is one number. Put mean(…) or sum(…) around it.`
      : complex && 'This is complex, and a loss is real. Put abs(…) or real(…) around it.';
    if (fault) errors.push(new FormulaError(fault, part));
  }
  return { types, errors };
}
