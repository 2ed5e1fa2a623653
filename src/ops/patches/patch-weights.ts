// How much each pixel of a patch's place counts in the match cost.
import type { Guide, PatchNeighbourhood } from '../copying/method.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import type { Place } from './patch-joiner.ts';
import { fillOverlaps, type Overlaps } from './patch-shares.ts';
import type { Guided } from './placement.ts';
import { SummedArea } from './summed-area.ts';

/** A patch's side in standard deviations of its Gaussian weights. */
const SIGMAS_PER_SIDE = 4;

/** The weights of the texture's own terms and of the guide's. Later passes mind the texture more. */
export function guideShare({ fidelity }: Guide, pass: number, passes: number): { texture: number; guide: number } {
  const rising = passes > 1 ? 0.1 + (0.8 * pass) / (passes - 1) : 0.5;
  // The odds of the guide are scaled, so that a fidelity of a half gives Efros and Freeman's schedule.
  const texture = (rising * (1 - fidelity)) / (rising * (1 - fidelity) + (1 - rising) * fidelity);
  return { texture, guide: 1 - texture };
}

/** The target at some pixels of the result, with a weight of 0 beyond its edges and 1 elsewhere. */
export function targetIn(target: Bitmap, { width, height }: Size, pixels: Int32Array): Guided {
  const data = new Float32Array(3 * pixels.length);
  const weights = new Float32Array(pixels.length);
  for (let i = 0; i < pixels.length; i++) {
    if (pixels[i] < 0) continue;
    weights[i] = 1;
    for (let c = 0; c < 3; c++) data[3 * i + c] = target.data[3 * pixels[i] + c];
  }
  return { target: { width, height, data }, weights };
}

/** For a patch that lies on no grid: a strip of a `share` of its side counts as an overlap if it is mostly known. */
export function knownOverlaps({ width, height, sources }: Place, share: number): Overlaps {
  const known = new SummedArea(
    sources.map((source) => Number(source >= 0)),
    width,
    height,
  );
  const across = Math.max(1, Math.floor(width * share));
  const down = Math.max(1, Math.floor(height * share));
  const upright = (left: number): number => (2 * known.sum(left, 0, across, height) > across * height ? across : 0);
  const level = (top: number): number => (2 * known.sum(0, top, width, down) > width * down ? down : 0);
  return { left: upright(0), right: upright(width - across), top: level(0), bottom: level(height - down) };
}

/** The weights of a place's known pixels are valid until those of the next are asked for. */
export class PlaceWeights {
  private buffer = new Float32Array(0);

  constructor(private readonly neighbourhood: PatchNeighbourhood) {}

  ofKnown(place: Place, weight: number): Float32Array {
    const { sources } = place;
    const weights = this.bufferFor(place);
    for (let i = 0; i < weights.length; i++) weights[i] = sources[i] < 0 ? 0 : weight;
    return this.shaped(weights, place);
  }

  /** This pass's overlaps count, and with the parent level so does all of the place. */
  ofFinerPass(place: Place, overlaps: Overlaps, weight: number): Float32Array {
    const weights = this.bufferFor(place);
    const parent = this.neighbourhood.parent ? weight : 0;
    fillOverlaps(weights, place, overlaps, weight + parent, parent);
    return this.shaped(weights, place);
  }

  guided(target: Bitmap, place: Place, weight: number): Guided {
    const guided = targetIn(target, place, place.pixels);
    for (let i = 0; i < guided.weights.length; i++) guided.weights[i] *= weight;
    this.shaped(guided.weights, place);
    return guided;
  }

  private bufferFor({ width, height }: Size): Float32Array {
    if (width * height > this.buffer.length) this.buffer = new Float32Array(width * height);
    return this.buffer.subarray(0, width * height);
  }

  private shaped(weights: Float32Array, { width, height }: Size): Float32Array {
    const { weights: profile, shape } = this.neighbourhood;
    if (profile === 'uniform' || shape === 'whole') return weights;
    const bell = (side: number): Float32Array =>
      new Float32Array(side).map((_, i) => Math.exp(-((((i + 0.5) / side - 0.5) * SIGMAS_PER_SIDE) ** 2) / 2));
    const across = bell(width);
    const down = bell(height);
    for (let y = 0, i = 0; y < height; y++) for (let x = 0; x < width; x++) weights[i++] *= across[x] * down[y];
    return weights;
  }
}
