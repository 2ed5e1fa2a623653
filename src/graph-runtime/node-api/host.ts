/** Pixels as RGBA of 8 or 16 bits, or as finite floats with white at 1. They are not premultiplied. */
export interface DecodedImage {
  width: number;
  height: number;
  rgba: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
  /** What the user should know of how the file was read. */
  notes?: string[];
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
  /**
   * As `colour`, the default, the pixels are sRGB in 0..1. As `data` they are the file's own numbers. With `once`, the host
   * should not keep them beyond a bounded cache: a set's decoded files are as large as the image that is made of them.
   */
  readImage(hash: string, reading?: 'colour' | 'data', use?: 'once'): Promise<DecodedImage>;
  /** A still picture is one frame. */
  readFrames(hash: string): Promise<DecodedClip>;
  describeWeights(model: string): Promise<WeightSet | undefined>;
  readWeights(model: string, tensor: string): Promise<Float32Array>;
}

/** GIF players treat a delay under 20 ms as 100 ms. */
export function rateOf(delays: number[]): number {
  return (1000 * delays.length) / delays.reduce((sum, ms) => sum + (ms < 20 ? 100 : ms), 0);
}
