import type { TensorSpec } from '../weights/tensor-spec.ts';

/** The convolutions in each block. */
const BLOCKS = { vgg19: [2, 2, 4, 4, 4], vgg16: [2, 2, 3, 3, 3] };

const CHANNELS = [64, 128, 256, 512, 512];

export interface VggStage {
  name: string;
  /** The prefix of a convolution's tensors in torchvision's naming. Pooling has none. */
  key?: string;
  inputs: number;
  outputs: number;
  /** Image pixels per side of one output position. */
  stride: number;
}

/** The stages in order, down to `deepest` if it is given. */
export function vggStages(model: keyof typeof BLOCKS, deepest?: string): VggStage[] {
  const stages: VggStage[] = [];
  let index = 0;
  BLOCKS[model].forEach((depth, block) => {
    const outputs = CHANNELS[block];
    for (let n = 1; n <= depth; n++, index += 2) {
      const inputs = stages.at(-1)?.outputs ?? 3;
      stages.push({ name: `relu${block + 1}_${n}`, key: `features.${index}`, inputs, outputs, stride: 2 ** block });
    }
    stages.push({ name: `pool${block + 1}`, inputs: outputs, outputs, stride: 2 ** (block + 1) });
    index++;
  });
  return deepest === undefined ? stages : stages.slice(0, stages.findIndex(({ name }) => name === deepest) + 1);
}

export function tensorsOf(stages: VggStage[]): TensorSpec[] {
  return stages.flatMap(({ key, inputs, outputs }) =>
    key
      ? [
          { name: `${key}.weight`, shape: [outputs, inputs, 3, 3] },
          { name: `${key}.bias`, shape: [outputs] },
        ]
      : [],
  );
}
