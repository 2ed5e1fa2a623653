// Converts linear colours of other primaries to sRGB's.
import { determinant, inverse, Matrix } from 'ml-matrix';

/** As everywhere here, the x and y of red, green, blue and white. */
const SRGB_PRIMARIES = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329];
/** CIE XYZ itself. It has no white of its own, so it is not adapted. */
export const XYZ_PRIMARIES = [1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3];

const BRADFORD = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
];

function whiteOf(primaries: number[]): Matrix {
  const [x, y] = primaries.slice(6);
  return Matrix.columnVector([x / y, 1, (1 - x - y) / y]);
}

function coloursOf(primaries: number[]): Matrix {
  return new Matrix(
    [0, 2, 4].map((i) => [primaries[i], primaries[i + 1], 1 - primaries[i] - primaries[i + 1]]),
  ).transpose();
}

function toXyz(primaries: number[]): Matrix {
  const colours = coloursOf(primaries);
  return colours.mmul(Matrix.diag(inverse(colours).mmul(whiteOf(primaries)).to1DArray()));
}

/** From XYZ under the white of `primaries` to XYZ under D65. */
function adaptation(primaries: number[]): Matrix {
  const cones = new Matrix(BRADFORD);
  const gains = Matrix.div(cones.mmul(whiteOf(SRGB_PRIMARIES)), cones.mmul(whiteOf(primaries)));
  return inverse(cones).mmul(Matrix.diag(gains.to1DArray())).mmul(cones);
}

/** A 3×3 matrix, row by row. There is none for sRGB's own primaries, or for the zeros that stand for "unknown". */
export function matrixToSrgb(primaries: number[] | undefined): number[] | undefined {
  if (primaries?.length !== 8 || !primaries.every((value) => Math.abs(value) < 10)) return undefined;
  const matches = (known: number[]): boolean => known.every((value, i) => Math.abs(value - primaries[i]) < 1e-3);
  if (matches(SRGB_PRIMARIES) || primaries[7] < 0.01 || Math.abs(determinant(coloursOf(primaries))) < 1e-6)
    return undefined;
  const xyz = matches(XYZ_PRIMARIES) ? toXyz(primaries) : adaptation(primaries).mmul(toXyz(primaries));
  return inverse(toXyz(SRGB_PRIMARIES)).mmul(xyz).to1DArray();
}

/** Applies such a matrix to RGBA floats, in place. */
export function transformColours(rgba: Float32Array, matrix: number[]): void {
  for (let at = 0; at < rgba.length; at += 4) {
    const red = rgba[at];
    const green = rgba[at + 1];
    const blue = rgba[at + 2];
    for (let c = 0; c < 3; c++)
      rgba[at + c] = matrix[3 * c] * red + matrix[3 * c + 1] * green + matrix[3 * c + 2] * blue;
  }
}
