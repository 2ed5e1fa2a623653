/** Pixels as RGBA bytes, not premultiplied. */
export interface DecodedImage {
  width: number;
  height: number;
  rgba: Uint8Array | Uint8ClampedArray;
}

export interface WeightSet {
  /** Stands for the weights' content in cache keys. */
  hash: string;
  /** Where they came from, to show. */
  origin: string;
  /** The tensors that are at hand. */
  tensors: string[];
}

/** What nodes need from outside the graph. The editor and the command line each have their own. */
export interface Host {
  readImage(hash: string): Promise<DecodedImage>;
  describeWeights(model: string): Promise<WeightSet | undefined>;
  readWeights(model: string, tensor: string): Promise<Float32Array>;
}

/** The most pixels that an image file may have. */
export const MAX_IMAGE_PIXELS = 150e6;
