/** Pixels as RGBA of 8 or 16 bits, not premultiplied. */
export interface DecodedImage {
  width: number;
  height: number;
  rgba: Uint8Array | Uint8ClampedArray | Uint16Array;
}

export interface DecodedClip {
  frames: DecodedImage[];
  /** Frames a second, on average. */
  rate: number;
}

export interface WeightSet {
  /** Identifies the weights' content in cache keys. */
  hash: string;
  /** Where they came from, to show. */
  origin: string;
  /** The names of the stored tensors. */
  tensors: string[];
}

/** What nodes need from outside the graph. The editor and the command line each have their own. */
export interface Host {
  readFile(hash: string): Promise<Uint8Array>;
  readImage(hash: string): Promise<DecodedImage>;
  /** A still picture is one frame. */
  readFrames(hash: string): Promise<DecodedClip>;
  describeWeights(model: string): Promise<WeightSet | undefined>;
  readWeights(model: string, tensor: string): Promise<Float32Array>;
}

/** GIF players treat a delay under 20 ms as 100 ms. */
export function rateOf(delays: number[]): number {
  return (1000 * delays.length) / delays.reduce((sum, ms) => sum + (ms < 20 ? 100 : ms), 0);
}
