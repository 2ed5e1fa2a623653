// What travels on wires.
import type { Scalar, Tensor4D } from '@tensorflow/tfjs-core';
import type { Homography } from './geometry/homography.ts';
import type { Pooling } from './tensor/resample.ts';
import type { Edges, Padding } from './tensor/taps.ts';

/** Whether opposite edges continue each other: all, none, or only left and right (x) or top and bottom (y). */
export type Tiling = boolean | 'x' | 'y';

export function tilesAlong(tiling: Tiling, axis: 'x' | 'y'): boolean {
  return tiling === true || tiling === axis;
}

export function tilingOf(x: boolean, y: boolean): Tiling {
  return x === y ? x : x ? 'x' : 'y';
}

/** The axes along which all of them tile. */
export function commonTiling(...all: Tiling[]): Tiling {
  return tilingOf(
    all.every((tiling) => tilesAlong(tiling, 'x')),
    all.every((tiling) => tilesAlong(tiling, 'y')),
  );
}

export type ChannelRole = 'colour' | 'alpha' | 'normal' | 'height' | 'data';

export interface Channel {
  name: string;
  role: ChannelRole;
}

export type ColourSpace = 'rgb' | 'linear' | 'ycbcr' | 'opponent' | 'oklab';

export interface Image {
  /** [batch, height, width, channels], in 0..1. Normals are OpenGL's, scaled from ±1. Colour is not premultiplied. */
  pixels: Tensor4D;
  /** Without them, the image is grey or RGB. A mask is a grey image. */
  channels?: readonly Channel[];
  /** Of the colour channels, unless it is sRGB. */
  encoding?: ColourSpace;
  /** Filters wrap along the axes that tile, and mirror the others. */
  tiles: Tiling;
  /** It was warped from a photo: this leads from shares of its size to shares of the photo's. */
  warp?: Homography;
  /** It is a sweep's contact sheet, as long as it has this size. */
  sheet?: { width: number; height: number; cells: SheetCell[] };
}

export interface SheetCell {
  left: number;
  top: number;
  width: number;
  height: number;
  label: string;
}

export interface Layer {
  name: string;
  map: Tensor4D;
  /** The indices of the values to export, where others only repeat them. */
  entries?: number[];
}

export type PyramidKind = 'gaussian' | 'laplacian';
export type Statistic = 'gram' | 'covariance' | 'mean' | 'autocorrelation' | 'histogram' | 'spectrum' | 'model';

export interface Features {
  /** What made the maps, as shown to the user. */
  source: string;
  layers: Layer[];
  /** What the maps are, unless they are responses at each place. */
  kind?: PyramidKind | 'steerable' | 'complex-steerable' | 'measures' | Statistic;
  /** For measures: the picture that each row is of. */
  rows?: string[];
  /** The network that the layers are named after. */
  model?: NetworkModel;
  /** That of the picture that the maps cover. */
  warp?: Homography;
  tiles: Tiling;
}

export const MODELS = ['wavelet', 'vgg19', 'vgg16', 'googlenet'] as const;
export type NetworkModel = (typeof MODELS)[number];

export interface Network {
  model: NetworkModel;
  padding: Padding | 'auto';
  pooling: Pooling;
}

export interface Term {
  name: string;
  value: Scalar;
  /** The input of Combine that it came from. */
  row?: number;
  /** It is shown, but does not count. */
  muted?: boolean;
  /** The weight that a balancing Combine gave it. */
  weight?: number;
}

/** What each balancing Combine's weights are multiplied by. A term that had no gradient has no factor. */
export type Balance = { node: string; factors: { row: number; factor: number }[] }[];

/** The loss is the sum of its terms. */
export interface Loss {
  title: string;
  terms: Term[];
  /** It is drawn afresh at each step. */
  random?: boolean;
}

/** Pictures of one size in a sequence, as RGBA bytes. */
export interface Frames {
  width: number;
  height: number;
  frames: { step: number; rgba: Uint8ClampedArray<ArrayBuffer> }[];
  /** Frames a second. */
  rate: number;
  /** Milliseconds that the last frame stays on top of that, in a sequence that has an end. */
  pause?: number;
  /** In a solver's timeline: the factors with which its latest step was made. */
  balance?: Balance;
}

export function isImage(value: unknown): value is Image {
  return typeof value === 'object' && value !== null && 'pixels' in value;
}

export function edgesOf({ tiles }: { tiles: Tiling }): Edges {
  return typeof tiles === 'string' ? `wrap-${tiles}` : tiles ? 'wrap' : 'mirror';
}
