import { z } from 'zod';

export const assetHash = z.string().regex(/^[0-9a-f]{64}$/);
const assetSchema = z.object({ hash: assetHash, name: z.string() });

/** A file that belongs to the document, known by the SHA-256 of its bytes. */
export type AssetRef = z.infer<typeof assetSchema>;

export const MAX_LISTED_FILES = 128;

const positive = z.int().positive().optional();
const listedFileSchema = assetSchema.extend({
  width: positive,
  height: positive,
  bits: positive,
  alpha: z.boolean().optional(),
});
const fileListSchema = z.array(listedFileSchema).max(MAX_LISTED_FILES);

/** One of several images that belong together, with what its header says. Its name may be a path. */
export type ListedFile = z.infer<typeof listedFileSchema>;

/** Any JSON: a node of unknown type may have parameters of any kind. */
export type ParamValue =
  string | number | boolean | null | readonly ParamValue[] | { readonly [name: string]: ParamValue };

interface Described {
  label: string;
  help: string;
  /** Shown on the node itself, not only in the inspector. */
  main?: boolean;
  /** Shown only while other parameters have one of these values. */
  when?: Record<string, readonly ParamValue[]>;
  /** It was added to a released node, and its default changes nothing. With that value it stays out of cache keys. */
  added?: boolean;
  /** It is edited in the table of the node's files, and has no field of its own there. */
  inTable?: boolean;
}

/** A width and a height that differ. */
export type SizeText = `${number}x${number}`;

export interface NumberParam<T extends number | 'auto' = number> extends Described {
  kind: 'number';
  default: T;
  /** It also takes "auto", for which the node works out a value. */
  auto?: boolean;
  /** It stands for a width and a height, and so also takes a `SizeText`. */
  sides?: boolean;
  /** It is a side of the node's result. The product of these says how much work the node is. */
  resultSide?: boolean;
  min: number;
  max: number;
  integer?: boolean;
  unit?: string;
  /** The slider's range, where that is narrower than what may be typed. */
  slider?: readonly [number, number];
  /** Gives each power of ten the same room on the slider. */
  logarithmic?: boolean;
  /** A seed has a button that draws a new one, in place of a slider. */
  seed?: boolean;
  /** It is an index into what the node's result offers: named choices, or a gallery in the viewer. */
  picks?: 'choice' | 'gallery';
}

export interface ChoiceParam<T extends string = string> extends Described {
  kind: 'choice';
  default: T;
  /** Each value's label. */
  options: Record<T, string>;
}

export interface ToggleParam extends Described {
  kind: 'toggle';
  default: boolean;
}

/** Both axes, neither, or only one. */
export interface AxesParam extends Described {
  kind: 'axes';
  default: boolean | 'x' | 'y';
}

export interface NamesParam extends Described {
  kind: 'names';
  default: readonly string[];
  /** The input whose value offers the names to pick from. */
  from: string;
}

export interface FileParam extends Described {
  kind: 'file';
  default: AssetRef | null;
  /** What the file is, unless it is a picture. */
  holds?: 'model';
}

/** Images whose names say what they are. So the names are part of the cache key. */
export interface FilesParam extends Described {
  kind: 'files';
  default: readonly ListedFile[];
}

export interface TextParam extends Described {
  kind: 'text';
  default: string;
  maxLength: number;
  /** It names a control, or a parameter of another node. */
  namesSetting?: boolean;
  /** It is code, and gets that language's editor. */
  language?: 'formula';
}

/** The values that a node's other parameters had in the steps before `until`. */
export type Segment = { readonly until: number; readonly params: { readonly [name: string]: ParamValue } };

export const MAX_SEGMENTS = 100;

const historySchema = z
  .array(z.strictObject({ until: z.int().positive(), params: z.record(z.string(), z.unknown()) }))
  .max(MAX_SEGMENTS)
  .refine((segments) => segments.every(({ until }, i) => i === 0 || until > segments[i - 1].until));

export interface HistoryParam extends Described {
  kind: 'history';
  default: readonly Segment[];
}

export type Stroke = { readonly erase: boolean; readonly radius: number; readonly points: readonly number[] };

const MAX_STROKE_POINTS = 50_000;

const strokesSchema = z
  .array(
    z.strictObject({
      erase: z.boolean(),
      radius: z.number().min(0).max(1),
      points: z.array(z.number().min(-1).max(2)),
    }),
  )
  .refine((all) => all.reduce((count, { points }) => count + points.length / 2, 0) <= MAX_STROKE_POINTS);

/** What the user paints in the viewer, over the node's first input. */
export interface StrokesParam extends Described {
  kind: 'strokes';
  default: readonly Stroke[];
  /** What painting and erasing are called, if the strokes are not a mask. */
  pens?: readonly [string, string];
}

/** Points that the user drags in the viewer, over the node's first input: x and y in turn, as shares of its size. None means automatic. */
export interface PointsParam extends Described {
  kind: 'points';
  default: readonly number[];
  /**
   * Four corners, clockwise from the top left; an origin and the ends of two vectors from it; or the top left and
   * bottom right corners of a window on the node's own file.
   */
  shape: keyof typeof POINT_COUNTS;
}

const MAX_PICKS = 1000;

const index = z.int().nonnegative();
const picksSchema = z.array(z.strictObject({ step: index, x: index, y: index, page: index })).max(MAX_PICKS);

/** At this step of a solver, counted from 0, the candidate at this position is used. */
export type StepPick = Readonly<z.infer<typeof picksSchema>[number]>;

/** The candidates that the user clicked while stepping through a run. */
export interface PicksParam extends Described {
  kind: 'picks';
  default: readonly StepPick[];
}

export const POINT_COUNTS = { quadrilateral: 4, basis: 3, rectangle: 2 };

export type ParamSpec =
  | NumberParam<number | 'auto'>
  | ChoiceParam
  | ToggleParam
  | AxesParam
  | NamesParam
  | FileParam
  | FilesParam
  | TextParam
  | HistoryParam
  | StrokesParam
  | PointsParam
  | PicksParam;

type Options<Spec> = Omit<Spec, 'kind'>;

export function number(options: Options<NumberParam>): NumberParam {
  return { kind: 'number', ...options };
}

export function integer(options: Options<NumberParam>): NumberParam {
  return { kind: 'number', integer: true, ...options };
}

export function seed(): NumberParam {
  return integer({
    label: 'Seed',
    help: 'Another seed gives another picture; the same seed, the same one.',
    default: 1,
    min: 0,
    max: 2 ** 31 - 1,
    seed: true,
  });
}

export function autoNumber(options: Omit<Options<NumberParam>, 'default'>): NumberParam<number | 'auto'> {
  return { kind: 'number', auto: true, default: 'auto', ...options };
}

export function choice<const T extends string>(
  options: Described & { options: Record<T, string>; default: NoInfer<T> },
): ChoiceParam<T> {
  return { kind: 'choice', ...options };
}

export function toggle(options: Options<ToggleParam>): ToggleParam {
  return { kind: 'toggle', ...options };
}

export function axes(options: Options<AxesParam>): AxesParam {
  return { kind: 'axes', ...options };
}

export function names(options: Omit<Options<NamesParam>, 'default'>): NamesParam {
  return { kind: 'names', default: [], ...options };
}

export function file(options: Omit<Options<FileParam>, 'default'>): FileParam {
  return { kind: 'file', default: null, ...options };
}

export function files(options: Described): FilesParam {
  return { kind: 'files', default: [], ...options };
}

export function text(options: Options<TextParam>): TextParam {
  return { kind: 'text', ...options };
}

export function history(options: Described): HistoryParam {
  return { kind: 'history', default: [], ...options };
}

export function strokes(options: Omit<Options<StrokesParam>, 'default'>): StrokesParam {
  return { kind: 'strokes', default: [], ...options };
}

export function points(options: Omit<Options<PointsParam>, 'default'>): PointsParam {
  return { kind: 'points', default: [], ...options };
}

export function picks(options: Described): PicksParam {
  return { kind: 'picks', default: [], ...options };
}

export function isHistory(value: unknown): value is readonly Segment[] {
  return historySchema.safeParse(value).success;
}

export function isAsset(value: unknown): value is AssetRef {
  return typeof value === 'object' && assetSchema.safeParse(value).success;
}

export function isFileList(value: unknown): value is readonly ListedFile[] {
  return Array.isArray(value) && fileListSchema.safeParse(value).success;
}

/** The width and the height in a `SizeText`; undefined for any other value. */
export function sidesOf(value: unknown): number[] | undefined {
  return typeof value === 'string' ? /^(\d+)x(\d+)$/.exec(value)?.slice(1).map(Number) : undefined;
}

export function sizeValue(width: number, height: number): number | SizeText {
  return width === height ? width : `${width}x${height}`;
}

/** What the parameter takes, to finish the sentence "It must be …". */
export function expectation(spec: ParamSpec): string {
  switch (spec.kind) {
    case 'number':
      return `${spec.auto ? 'auto or ' : ''}${spec.integer ? 'a whole number' : 'a number'} from ${spec.min} to ${spec.max}${spec.sides ? ', or two as WIDTHxHEIGHT' : ''}`;
    case 'choice':
      return `one of ${Object.keys(spec.options).join(', ')}`;
    case 'toggle':
      return 'true or false';
    case 'axes':
      return 'true, false, x or y';
    case 'names':
      return 'a list of names';
    case 'file':
      return spec.holds ? `a ${spec.holds} file` : 'an image file';
    case 'files':
      return `a list of at most ${MAX_LISTED_FILES} image files`;
    case 'text':
      return `text of at most ${spec.maxLength} characters`;
    case 'history':
      return 'a list of {until, params} by rising step';
    case 'strokes':
      return `a list of {erase, radius, points} with at most ${MAX_STROKE_POINTS} points`;
    case 'picks':
      return `a list of at most ${MAX_PICKS} {step, x, y, page}`;
    case 'points':
      return `auto, or x and y of ${POINT_COUNTS[spec.shape]} points as shares of the picture, from -1 to 2`;
  }
}

export function accepts(spec: ParamSpec, value: unknown): boolean {
  switch (spec.kind) {
    case 'number':
      if (value === 'auto') return spec.auto === true;
      if (spec.sides && typeof value === 'string') return sidesOf(value)?.every((side) => accepts(spec, side)) === true;
      return (
        typeof value === 'number' &&
        value >= spec.min &&
        value <= spec.max &&
        (!spec.integer || Number.isInteger(value))
      );
    case 'choice':
      return typeof value === 'string' && Object.hasOwn(spec.options, value);
    case 'toggle':
      return typeof value === 'boolean';
    case 'axes':
      return typeof value === 'boolean' || value === 'x' || value === 'y';
    case 'names':
      return Array.isArray(value) && value.every((name) => typeof name === 'string');
    case 'file':
      return value === null || isAsset(value);
    case 'files':
      return isFileList(value);
    case 'text':
      return typeof value === 'string' && value.length <= spec.maxLength;
    case 'history':
      return isHistory(value);
    case 'strokes':
      return strokesSchema.safeParse(value).success;
    case 'picks':
      return picksSchema.safeParse(value).success;
    case 'points':
      return (
        Array.isArray(value) &&
        [0, 2 * POINT_COUNTS[spec.shape]].includes(value.length) &&
        value.every((share) => typeof share === 'number' && share >= -1 && share <= 2)
      );
  }
}

/** A decimal comma is read as a point, except where it could be a thousands separator, as in 1,000. */
function parseNumber(text: string): number | undefined {
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text) || !/^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text))
    return undefined;
  return Number(text.replace(',', '.'));
}

function parseAmount({ integer, sides }: NumberParam<number | 'auto'>, text: string): number | SizeText | undefined {
  const pair = sides ? sidesOf(text.replace(/\s*[xX×]\s*/, 'x')) : undefined;
  if (pair) return sizeValue(pair[0], pair[1]);
  // Where only whole numbers fit, the point in 1.000 is more likely a thousands separator.
  return integer && /^[+-]?[1-9]\d{0,2}\.\d{3}$/.test(text) ? undefined : parseNumber(text);
}

const TRUTHS = new Map([
  ['true', true],
  ['on', true],
  ['yes', true],
  ['1', true],
  ['false', false],
  ['off', false],
  ['no', false],
  ['0', false],
]);

/** Reads a value as a person types it. Returns undefined if the parameter does not take it. */
export function parseParam(spec: ParamSpec, typed: string): ParamValue | undefined {
  const text = typed.trim();
  const nothing = text === '' || text === '[]' ? [] : undefined;
  const auto = text.toLowerCase() === 'auto';
  const value = {
    number: auto ? 'auto' : spec.kind === 'number' ? parseAmount(spec, text) : undefined,
    choice: text.toLowerCase(),
    toggle: TRUTHS.get(text.toLowerCase()),
    axes: TRUTHS.get(text.toLowerCase()) ?? text.toLowerCase(),
    names: text.split(/[\s,]+/).filter(Boolean),
    file: undefined,
    files: nothing,
    text,
    history: nothing,
    strokes: nothing,
    picks: nothing,
    points: auto ? [] : (nothing ?? text.split(/[\s,;]+/).map((word) => parseNumber(word) ?? NaN)),
  }[spec.kind];
  return accepts(spec, value) ? value : undefined;
}
