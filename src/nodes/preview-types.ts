// What the editor shows of a value. Plain data, with no tensors.
import type { SheetCell, Tiling } from '../ops/values.ts';

export interface Picture {
  width: number;
  height: number;
  rgba: Uint8ClampedArray<ArrayBuffer>;
}

export interface ImagePreview {
  type: 'image';
  picture: Picture;
  /** Of the image itself; the picture may be smaller. */
  width: number;
  height: number;
  tiles: Tiling;
  /** Of a sweep's sheet. */
  cells?: SheetCell[];
}

/** A field's patches, or a measured pattern drawn over its photo. */
export interface DiagramPreview {
  type: 'field' | 'pattern';
  picture: Picture;
  /** Of what it describes; the picture may be smaller. */
  width: number;
  height: number;
  caption: string;
}

export interface MeasuresPreview {
  type: 'measures';
  names: string[];
  rows: { label: string; values: number[] }[];
}

export interface FeaturesPreview {
  type: 'features';
  /** A sheet of maps: some of each layer, or all of the layer `part`. */
  picture: Picture;
  part?: string;
  /** What else the viewer can ask for. */
  parts: string[];
  /** It has few enough numbers to offer as a table. */
  statistic: boolean;
  source: string;
  layers: { name: string; width: number; height: number; channels: number }[];
}

export interface NetworkPreview {
  type: 'network';
  title: string;
  /** What a `names` parameter downstream can pick from, and what it gets by picking none. */
  names: string[];
  standard: string[];
}

export interface TermPreview {
  name: string;
  value: number;
  row?: number;
  muted?: boolean;
}

export interface LossPreview {
  type: 'loss';
  terms: TermPreview[];
}

export interface NumberPreview {
  type: 'number';
  value: number;
}

export interface FramesPreview {
  type: 'frames';
  /** The last frame; or, if `part` is a step, the last up to that step. */
  picture: Picture;
  step: number;
  /** For the viewer, unless it asks for one step. */
  clip?: { frames: Picture['rgba'][]; rate: number };
}

export const GALLERY_PAGE = 48;

export interface ModelPreview {
  type: 'model';
  picture: Picture;
  caption: string;
  part?: string;
  parts: string[];
  /** It is a whole model, which can be saved. */
  saves: boolean;
  /** The names of the other models in its file. */
  choices?: string[];
  /** A sine network as text. */
  numbers?: string;
  /** One page of a training's textures, from step `first`. */
  gallery?: { first: number; steps: number; period: number; picked: number; pictures: Picture[] };
}

/** What the viewer asks of a live automaton: erase, turn, then update. Places are shares of the picture's size. */
export interface LiveOrder {
  dabs: { x: number; y: number; radius: number }[];
  degrees: number;
  updates: number;
}

export interface LiveFrame {
  picture: Picture;
  /** Since the node's result. */
  updates: number;
  turns: boolean;
}

export type Preview =
  | ImagePreview
  | DiagramPreview
  | MeasuresPreview
  | ModelPreview
  | FeaturesPreview
  | NetworkPreview
  | LossPreview
  | NumberPreview
  | FramesPreview;

/** A loss tried on its solver's picture. */
export interface Insight {
  /** `norm` is the length of the term's gradient. */
  terms: (TermPreview & { norm: number })[];
  atStart: boolean;
  picture?: Picture;
}
