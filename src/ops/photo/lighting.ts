// Estimates the light that falls on a photographed surface, as a gain and an offset for each channel.
import { LeastSquares } from '../geometry/least-squares.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import {
  blurred,
  channelsOf,
  lowPass,
  LUMA,
  meanOf,
  mixOf,
  type Plane,
  planeOf,
  pooled,
  product,
  stretched,
  varianceOf,
} from '../image/plane.ts';
import { zoomedSize } from '../image/tensors.ts';
import { elementSize } from './element-size.ts';
import { findGlare } from './glare.ts';
import { clamp, explainedShare, quotient, smoothFactor, WeightedMeans } from './smooth-factor.ts';

/** Light is estimated from a copy of about this many pixels, on a grid of about the second number. */
export const LIGHT_PIXELS = 160 ** 2;
const GRID_NODES = 56 ** 2;

export interface Lighting extends Size {
  /** Each channel becomes value · gain + offset. */
  gains: Plane[];
  offsets: Plane[];
  /** How bright the light is, against its mean. */
  light: Plane;
  /** 1 where there is glare. */
  glare: Plane;
  /** Of the blur that tells light from surface, as a share of the shorter side. */
  sigma: number;
}

export interface LightingOptions {
  /** Also evens out a tint. */
  colour: boolean;
  /** As in the result. Without it, it follows from the size of the elements. */
  sigma?: number;
  /** Of the bitmap's size: 0 at pixels that are not of the surface. */
  weights?: Plane;
}

/** Keeps ratios finite on black. */
const BLACK = 0.01;
const MOST_CONTRAST_GAIN = 1.5;
/** The blur's σ is this many elements, held between two shares of the shorter side. */
const SIGMA_ELEMENTS = 3;
const LEAST_SIGMA = 0.09;
const MOST_SIGMA = 0.133;
/** Brightness that is not smooth belongs partly to the surface, and only this power of it is taken out. */
const SURFACE_POWER = 0.5;

function ramp(value: number, start: number, end: number): number {
  return clamp((value - start) / (end - start), 0, 1);
}

function lifted({ data, ...size }: Plane): Plane {
  return planeOf(size, (i) => Math.max(0, data[i]) + BLACK);
}

/** The elements can be measured only once the light is roughly even. */
function sigmaFor(bitmap: Bitmap, roughLight: Plane): number {
  const { data: light } = stretched(roughLight, bitmap);
  const data = bitmap.data.slice();
  for (let i = 0; i < data.length; i++) data[i] /= light[(i / 3) | 0];
  const { width, height } = elementSize({ ...bitmap, data });
  return clamp(
    (SIGMA_ELEMENTS * Math.min(width, height)) / Math.min(bitmap.width, bitmap.height),
    LEAST_SIGMA,
    MOST_SIGMA,
  );
}

/**
 * How far the brightest details rise and fall with the mean brightness. Light changes both alike, which gives 1. Where
 * white flowers only stand closer together, the mean rises and they stay as white as they were.
 */
function highlightSlope(fine: Plane, brightness: Plane, means: WeightedMeans, sigma: number): number {
  const powers = pooled({ ...fine, data: fine.data.map((value) => (value * value) ** 4 + 1e-16) }, brightness);
  const { data: highlights } = blurred(powers, sigma / 2);
  const system = new LeastSquares(2);
  highlights.forEach((value, i) =>
    system.add([1, Math.log(brightness.data[i])], Math.log(value) / 8, means.weights.data[i]),
  );
  return system.solve()[1];
}

/**
 * From 0 to 1, how surely a change of brightness is haze. Haze adds light and no detail, so the contrast relative to
 * the brightness falls just where that rises, and about as fast. Both planes are smooth factors.
 */
function hazinessOf(brightness: Plane, contrast: Plane): number {
  const [x, y] = [brightness, contrast].map((plane) => ({ ...plane, data: plane.data.map(Math.log) }));
  const covariance = meanOf(product(x, y)) - meanOf(x) * meanOf(y);
  const slope = covariance / (varianceOf(x) + 1e-6);
  const correlation = covariance / Math.sqrt(varianceOf(x) * varianceOf(y) + 1e-10);
  return ramp(-correlation, 0.82, 0.9) * ramp(-slope, 0.6, 0.9);
}

export function estimateLighting(bitmap: Bitmap, options: LightingOptions): Lighting {
  const grid = zoomedSize(bitmap, Math.min(1, Math.sqrt(GRID_NODES / (bitmap.width * bitmap.height))));
  const side = Math.min(grid.width, grid.height);
  const counted = options.weights && pooled(options.weights, grid);
  const means = new WeightedMeans(planeOf(grid, (i) => 1e-6 + (counted?.data[i] ?? 1) ** 8));
  const fine = mixOf(bitmap, LUMA);
  const luma = lifted(pooled(fine, grid));
  const { data: surroundings } = lowPass(fine, Math.min(bitmap.width, bitmap.height) / 24);
  for (let i = 0; i < surroundings.length; i++) surroundings[i] = Math.abs(fine.data[i] - surroundings[i]);
  const deviation = lifted(pooled({ ...fine, data: surroundings }, grid));

  const sigma = options.sigma ?? sigmaFor(bitmap, smoothFactor(luma, means, MOST_SIGMA * side));
  const factorOf = (plane: Plane): Plane => smoothFactor(plane, means, sigma * side);
  const brightness = factorOf(luma);
  const haze = hazinessOf(brightness, factorOf(quotient(deviation, brightness)));
  const smoothness = Math.max(haze, ramp(explainedShare([luma], [brightness], means), 0.8, 0.92));
  const following = Math.max(smoothness, ramp(highlightSlope(fine, brightness, means, sigma * side), 0.35, 0.6));
  const light = planeOf(grid, (i) => brightness.data[i] ** (SURFACE_POWER + (1 - SURFACE_POWER) * following));
  const glare = findGlare(bitmap, { luma, deviation, light, smooth: smoothness > 0.5 }, means);

  // Tint and contrast are evened only so far as they too vary smoothly, or else the surface's own colours would be lost.
  const unevenness = (planes: Plane[], least: number, most: number): { factors: Plane[]; power: number } => {
    const factors = smoothness > 0 ? planes.map(factorOf) : planes;
    return { factors, power: smoothness && smoothness * ramp(explainedShare(planes, factors, means), least, most) };
  };
  const colours = channelsOf(bitmap).map((plane) => lifted(pooled(plane, grid)));
  const chroma = colours.map((plane) => quotient(plane, luma));
  const tint = options.colour ? unevenness(chroma, 0.6, 0.8) : { factors: chroma, power: 0 };
  const contrast = unevenness([quotient(deviation, light)], 0.4, 0.7);
  const stretch = contrast.factors[0].data.map((value) =>
    clamp(value ** -contrast.power, 1 / MOST_CONTRAST_GAIN, MOST_CONTRAST_GAIN),
  );
  const withoutGlare = new WeightedMeans(planeOf(grid, (i) => means.weights.data[i] * (1 - 0.99 * glare.data[i])));

  const gains: Plane[] = [];
  const offsets: Plane[] = [];
  colours.forEach((colour, channel) => {
    const even = quotient(colour, light);
    // The tint that is kept is that of the part without glare.
    const kept = (withoutGlare.overall(chroma[channel]) / means.overall(chroma[channel])) ** tint.power;
    const mean = kept * means.overall(even);
    const gain = planeOf(
      grid,
      (i) => (kept * stretch[i] * tint.factors[channel].data[i] ** -tint.power) / light.data[i],
    );
    gains.push(gain);
    offsets.push(planeOf(grid, (i) => (1 - stretch[i]) * mean + BLACK * (gain.data[i] - 1)));
  });
  return { ...grid, gains, offsets, light, glare, sigma };
}
