// Brings a data file's numbers to a material's range and encoding. A decoded file is shared, so each step makes a copy.
import { fullScaleOf, type Raster } from '../../image/bitmap.ts';
import type { MaterialMapName } from '../maps.ts';

/** Lossy compression leaves floats this far outside 0..1. */
const OVERSHOOT = 0.01;
/** Whether a file looks like normals is judged from this many pixels. */
const SAMPLES = 4099;

type Note = (text: string) => void;

function rangeOf(rgba: Float32Array, channels: readonly number[]): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (const channel of channels) {
    for (let at = channel; at < rgba.length; at += 4) {
      if (rgba[at] < least) least = rgba[at];
      if (rgba[at] > most) most = rgba[at];
    }
  }
  return [least, most];
}

/** Red, green and blue of pixels from all over the file, in 0..1. */
function samplesOf(raster: Raster): number[][] {
  const pixels = raster.width * raster.height;
  const full = fullScaleOf(raster);
  return Array.from({ length: Math.min(SAMPLES, pixels) }, (_, i) => {
    const at = 4 * (pixels <= SAMPLES ? i : Math.floor(((i * 0.6180339887) % 1) * pixels));
    return [0, 1, 2].map((channel) => raster.rgba[at + channel] / full);
  });
}

/** Floats outside 0..1: a height is scaled to that range, signed normals are encoded, and all else is clipped. */
export function withinRange(raster: Raster, map: MaterialMapName, channels: readonly number[], note: Note): Raster {
  const { rgba } = raster;
  if (!(rgba instanceof Float32Array)) return raster;
  const [least, most] = rangeOf(rgba, channels);
  if (least >= 0 && most <= 1) return raster;
  const reach = `Its values run from ${Number(least.toPrecision(4))} to ${Number(most.toPrecision(4))}`;
  const mapped = (low: number, high: number): Raster => {
    const values = new Float32Array(rgba.length);
    for (const channel of channels)
      for (let at = channel; at < rgba.length; at += 4)
        values[at] = Math.min(1, Math.max(0, (rgba[at] - low) / (high - low)));
    return { ...raster, rgba: values };
  };
  const slight = Math.max(-least, most - 1) < OVERSHOOT * (most - least);
  if (map === 'height' && !slight && most > least) {
    note(`${reach}, and are scaled to run from 0 to 1.`);
    return mapped(least, most);
  }
  const samples = map === 'normal' ? samplesOf(raster) : [];
  if (least < 0 && samples.reduce((sum, [x, y]) => sum + x + y, 0) < 0.5 * samples.length) {
    note('Its normals are stored from −1 to 1, and are scaled to run from 0 to 1.');
    return mapped(-1, 1);
  }
  note(`${reach}, and are clipped to 0 and 1.`);
  return mapped(0, 1);
}

/** Whether most pixels are vectors of about unit length that point out of the surface, and their mean is upright. */
export function looksLikeNormals(raster: Raster): boolean {
  const vectors = samplesOf(raster).map((pixel) => pixel.map((value) => 2 * value - 1));
  const [x, y, z] = [0, 1, 2].map((axis) => vectors.reduce((sum, vector) => sum + vector[axis], 0));
  const unit = vectors.filter((vector) => Math.abs(Math.hypot(...vector) - 1) < 0.3);
  return unit.length > 0.7 * vectors.length && z > 2 * Math.hypot(x, y);
}

/** A normal map of two channels, as for BC5 compression, leaves blue empty. */
export function withNormalZ(raster: Raster, note: Note): Raster {
  if (samplesOf(raster).some(([, , blue]) => blue > 0.03)) return raster;
  note('Its blue is empty, and is worked out from red and green.');
  const full = fullScaleOf(raster);
  const rgba = raster.rgba.slice();
  for (let at = 0; at < rgba.length; at += 4) {
    const z = Math.sqrt(Math.max(0, 1 - ((2 * rgba[at]) / full - 1) ** 2 - ((2 * rgba[at + 1]) / full - 1) ** 2));
    rgba[at + 2] = full === 1 ? (z + 1) / 2 : Math.round((full * (z + 1)) / 2);
  }
  return { ...raster, rgba };
}
