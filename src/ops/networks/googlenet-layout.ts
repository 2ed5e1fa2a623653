// GoogLeNet (Inception v1), with Caffe's names.
import type { TensorSpec } from '../weights/tensor-spec.ts';

/** The outputs of 1x1, 3x3_reduce, 3x3, 5x5_reduce, 5x5 and pool_proj. */
const BLOCKS = {
  '3a': [64, 96, 128, 16, 32, 32],
  '3b': [128, 128, 192, 32, 96, 64],
  '4a': [192, 96, 208, 16, 48, 64],
  '4b': [160, 112, 224, 24, 64, 64],
  '4c': [128, 128, 256, 24, 64, 64],
  '4d': [112, 144, 288, 32, 64, 64],
  '4e': [256, 160, 320, 32, 128, 128],
  '5a': [256, 160, 320, 32, 128, 128],
  '5b': [384, 192, 384, 48, 128, 128],
};

/** Marks a block's output before its ReLU. */
export const BEFORE_RELU = '_pre';

type Conv = { key: string; inputs: number; outputs: number; side: number };

export interface InceptionStage {
  name: string;
  /** In the order of the published graph. */
  convolutions: Conv[];
  outputs: number;
  /** Image pixels per side of one output position. */
  stride: number;
}

/** The stages in order, down to the one that makes the layer `deepest` if it is given. */
export function googlenetStages(deepest?: string): InceptionStage[] {
  const convolution = (key: string, inputs: number, outputs: number, side: number): Conv => ({
    key,
    inputs,
    outputs,
    side,
  });
  const second = [convolution('conv2/3x3_reduce', 64, 64, 1), convolution('conv2/3x3', 64, 192, 3)];
  const stages: InceptionStage[] = [
    { name: 'conv1', convolutions: [convolution('conv1/7x7_s2', 3, 64, 7)], outputs: 64, stride: 2 },
    { name: 'conv2', convolutions: second, outputs: 192, stride: 4 },
  ];
  for (const [block, [one, toThree, three, toFive, five, pooled]] of Object.entries(BLOCKS)) {
    const name = `inception_${block}`;
    const inputs = stages[stages.length - 1].outputs;
    const convolutions = [
      convolution(`${name}/1x1`, inputs, one, 1),
      convolution(`${name}/3x3_reduce`, inputs, toThree, 1),
      convolution(`${name}/3x3`, toThree, three, 3),
      convolution(`${name}/5x5_reduce`, inputs, toFive, 1),
      convolution(`${name}/5x5`, toFive, five, 5),
      convolution(`${name}/pool_proj`, inputs, pooled, 1),
    ];
    stages.push({ name, convolutions, outputs: one + three + five + pooled, stride: 2 ** Number(block[0]) });
  }
  const last = deepest?.replace(BEFORE_RELU, '');
  return last === undefined ? stages : stages.slice(0, stages.findIndex(({ name }) => name === last) + 1);
}

export const GOOGLENET_LAYERS = googlenetStages().flatMap(({ name }) =>
  name.startsWith('conv') ? [name] : [`${name}${BEFORE_RELU}`, name],
);

export function googlenetTensors(deepest?: string): TensorSpec[] {
  return googlenetStages(deepest)
    .flatMap(({ convolutions }) => convolutions)
    .flatMap(({ key, inputs, outputs, side }) => [
      { name: `${key}.weight`, shape: [outputs, inputs, side, side] },
      { name: `${key}.bias`, shape: [outputs] },
    ]);
}
