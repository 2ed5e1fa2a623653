import type { ExportedFile, View, WireType, WireTypeSpec } from '../../graph-runtime/values/wire-type.ts';
import { InputError } from '../../ops/errors.ts';
import { featuresType } from './features.ts';
import { fieldType } from './field.ts';
import { framesType } from './frames.ts';
import type { ImageFileOptions } from './image/files.ts';
import { imageType } from './image/index.ts';
import { lossType } from './loss.ts';
import { modelType } from './model/index.ts';
import { networkType } from './network.ts';
import { numberType } from './number.ts';
import { partType } from './part/index.ts';
import { patternType } from './pattern.ts';

const ALL = [
  imageType,
  featuresType,
  fieldType,
  patternType,
  networkType,
  lossType,
  numberType,
  modelType,
  partType,
  framesType,
];

export type Preview = Awaited<ReturnType<(typeof ALL)[number]['preview']>>;

export const wireTypes = new Map<string, WireType<unknown, Preview, ImageFileOptions>>(
  ALL.map((type) => [type.id, type]),
);

export const wireTypeSpecs: WireTypeSpec[] = ALL.map(({ id, colour, shape }) => ({ id, colour, shape }));

export async function renderPreview(type: string, value: unknown, view: View): Promise<Preview> {
  const preview = await wireTypes.get(type)?.preview(value, view);
  if (!preview) throw new Error(`Values of type "${type}" have no preview.`);
  return preview;
}

export async function exportFile(type: string, value: unknown, options: ImageFileOptions): Promise<ExportedFile> {
  const file = await wireTypes.get(type)?.file?.(value, options);
  if (!file) throw new InputError(`Values of type "${type}" cannot be saved.`);
  return file;
}
