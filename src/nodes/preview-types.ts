// What the editor shows of a value. Plain data, with no tensors.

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
  tiles: boolean;
}

export interface FeaturesPreview {
  type: 'features';
  /** A sheet of maps: some of each layer, or all of the layer `part`. */
  picture: Picture;
  part?: string;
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

export interface LossPreview {
  type: 'loss';
  terms: { name: string; value: number }[];
}

export type Preview = ImagePreview | FeaturesPreview | NetworkPreview | LossPreview;
