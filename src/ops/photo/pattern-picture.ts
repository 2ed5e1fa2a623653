import { compose, invert, type Point, scaling, transform } from '../geometry/homography.ts';
import { cross, length } from '../geometry/vectors.ts';
import { basisOf, type Pattern } from './pattern.ts';

const LATTICE_COLOUR = [0, 229, 255];
const ELEMENT_COLOUR = [255, 214, 0];
/** Where lines would be closer than this, only every few are drawn. */
const LEAST_GAP = 7;

/** The photo with its lattice's lines, and at its middle an ellipse of the elements' size. It has at most `limit` px a side. */
export function patternPicture(pattern: Pattern, limit: number): Pattern['backdrop'] {
  const { backdrop, lattice, element } = pattern;
  const shrink = Math.ceil(Math.max(backdrop.width, backdrop.height) / limit);
  const [width, height] = [backdrop.width, backdrop.height].map((side) => Math.max(1, Math.floor(side / shrink)));
  const zoom = width / pattern.width;
  const rgba = new Uint8ClampedArray(width * height * 4);
  const toCells = lattice && invert(compose(scaling(zoom, height / pattern.height), lattice.cells));
  const [a, b]: Point[] = lattice ? basisOf(lattice, pattern) : [];
  const gaps = lattice ? [b, a].map((along) => (zoom * Math.abs(cross(a, b))) / length(along)) : [];
  const [radiusX, radiusY] = [element.width, element.height].map((side) => Math.max(2, (zoom * side) / 2));
  /** `away` is the pixel's distance from a line, which has a dark edge so that it shows on any colour. */
  const stroke = (at: number, away: number, colour: number[]): void => {
    if (away > 1.8) return;
    const cover = Math.max(0, Math.min(1, 1.1 - away));
    const shade = 0.35 * Math.min(1, 1.8 - away);
    for (let c = 0; c < 3; c++) rgba[at + c] = (1 - cover) * (1 - shade) * rgba[at + c] + cover * colour[c];
  };
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      for (let c = 0; c < 4; c++) {
        let sum = 0;
        for (let v = 0; v < shrink; v++)
          for (let u = 0; u < shrink; u++)
            sum += backdrop.rgba[4 * ((y * shrink + v) * backdrop.width + x * shrink + u) + c];
        rgba[at + c] = sum / (shrink * shrink);
      }
      if (toCells) {
        const place = transform(toCells, [x + 0.5, y + 0.5]);
        for (let axis = lattice.kind === 'rows' ? 1 : 0; axis < 2; axis++) {
          const every = Math.ceil(LEAST_GAP / gaps[axis]);
          stroke(at, gaps[axis] * Math.abs(place[axis] - every * Math.round(place[axis] / every)), LATTICE_COLOUR);
        }
      }
      const u = (x + 0.5 - width / 2) / radiusX;
      const v = (y + 0.5 - height / 2) / radiusY;
      const radius = Math.sqrt(u * u + v * v);
      const slope = Math.sqrt((u / radiusX) ** 2 + (v / radiusY) ** 2);
      if (radius > 0.3) stroke(at, (Math.abs(radius - 1) * radius) / slope, ELEMENT_COLOUR);
    }
  }
  return { width, height, rgba };
}

export function describePattern(pattern: Pattern): string {
  const { element, lattice, regularity } = pattern;
  const elements = `Elements of about ${Math.round(element.width)}×${Math.round(element.height)} px`;
  if (!lattice) return `${elements}, with no lattice`;
  const [a, b] = basisOf(lattice, pattern);
  const vector = (parts: Point): string => `(${parts.map((part) => Number(part.toFixed(1))).join(', ')})`;
  const repeats =
    lattice.kind === 'rows'
      ? `in rows ${(Math.abs(cross(a, b)) / length(a)).toFixed(1)} px apart`
      : `on a lattice of ${vector(a)} and ${vector(b)} px`;
  return `${elements}, ${repeats}, regularity ${regularity.toFixed(2)}`;
}
