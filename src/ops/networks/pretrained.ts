// The networks that need weights, and where those come from.
import type { TensorSpec } from '../weights/tensor-spec.ts';
import { googlenetTensors } from './googlenet-layout.ts';
import { tensorsOf, vggStages } from './vgg-layout.ts';

interface Source {
  title: string;
  /** The framework whose tensor names its safetensors files use. */
  naming: string;
  hubPath: string;
  /** The size of the hub's file, if all of it must be fetched. */
  wholeBytes?: number;
  /** The file names that the command line looks for. */
  files: string[];
  /** In the network's order, down to a layer if one is given. */
  tensors(deepest?: string): TensorSpec[];
}

export type PretrainedModel = 'vgg19' | 'vgg16' | 'googlenet';

export const PRETRAINED: Record<PretrainedModel, Source> = {
  vgg19: {
    title: 'VGG-19',
    naming: 'torchvision',
    hubPath: 'timm/vgg19.tv_in1k/resolve/6ee3e2c532177d3b28c99c0eb12b069f160879c7/model.safetensors',
    files: ['vgg19.safetensors'],
    tensors: (deepest) => tensorsOf(vggStages('vgg19', deepest)),
  },
  vgg16: {
    title: 'VGG-16',
    naming: 'torchvision',
    hubPath: 'timm/vgg16.tv_in1k/resolve/b8d8aa2dd860af9233c8c67385a8097fd6c35d3f/model.safetensors',
    files: ['vgg16.safetensors'],
    tensors: (deepest) => tensorsOf(vggStages('vgg16', deepest)),
  },
  googlenet: {
    title: 'GoogLeNet',
    naming: 'Caffe',
    hubPath: 'onnxmodelzoo/googlenet-3/resolve/main/googlenet-3.onnx',
    wholeBytes: 28e6,
    files: ['googlenet.safetensors', 'googlenet-3.onnx'],
    tensors: googlenetTensors,
  },
};

export function isPretrained(model: string): model is PretrainedModel {
  return Object.hasOwn(PRETRAINED, model);
}
