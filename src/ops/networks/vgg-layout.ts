export const VGG_MODELS = {
  vgg19: {
    title: 'VGG-19',
    blocks: [2, 2, 4, 4, 4],
    hubPath: 'timm/vgg19.tv_in1k/resolve/6ee3e2c532177d3b28c99c0eb12b069f160879c7/model.safetensors',
  },
  vgg16: {
    title: 'VGG-16',
    blocks: [2, 2, 3, 3, 3],
    hubPath: 'timm/vgg16.tv_in1k/resolve/b8d8aa2dd860af9233c8c67385a8097fd6c35d3f/model.safetensors',
  },
} as const;

export type VggModel = keyof typeof VGG_MODELS;

export function isVggModel(model: string): model is VggModel {
  return Object.hasOwn(VGG_MODELS, model);
}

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
export function vggStages(model: VggModel, deepest?: string): VggStage[] {
  const stages: VggStage[] = [];
  let index = 0;
  VGG_MODELS[model].blocks.forEach((depth, block) => {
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

export interface TensorSpec {
  name: string;
  shape: number[];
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

export function sizeOf({ shape }: TensorSpec): number {
  return shape.reduce((size, side) => size * side, 1);
}
