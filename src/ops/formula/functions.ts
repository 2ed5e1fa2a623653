// How each function of signatures.ts is computed, on tensors and in PyTorch.
import { ARITHMETIC } from './functions/arithmetic.ts';
import { DISTRIBUTIONS } from './functions/distributions.ts';
import { FILTERS } from './functions/filters.ts';
import type { Implementation } from './functions/implementation.ts';
import { MATRICES } from './functions/matrices.ts';
import { REDUCTIONS } from './functions/reductions.ts';
import type { FunctionName } from './signatures.ts';

/** `count` follows from shapes alone, and `layer` and `total` act on whole values, not on one layer. */
export type LayerFunctionName = Exclude<FunctionName, 'count' | 'layer' | 'total'>;

export const FUNCTIONS: Record<LayerFunctionName, Implementation> = {
  ...ARITHMETIC,
  ...REDUCTIONS,
  ...DISTRIBUTIONS,
  ...MATRICES,
  ...FILTERS,
};
