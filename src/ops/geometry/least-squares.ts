import { Matrix, solve } from 'ml-matrix';
import { compose, type Homography, invert, type Point, scaling, transform, translation } from './homography.ts';

/** Weighted linear least squares for a few unknowns, by the normal equations. */
export class LeastSquares {
  private readonly products: Float64Array;
  private readonly targets: Float64Array;

  constructor(private readonly unknowns: number) {
    this.products = new Float64Array(unknowns * unknowns);
    this.targets = new Float64Array(unknowns);
  }

  add(row: ArrayLike<number>, target: number, weight = 1): void {
    const { unknowns, products, targets } = this;
    for (let i = 0; i < unknowns; i++) {
      targets[i] += weight * row[i] * target;
      for (let j = 0; j < unknowns; j++) products[i * unknowns + j] += weight * row[i] * row[j];
    }
  }

  /** An unknown that the rows do not settle comes out as 0. */
  solve(): number[] {
    const { unknowns } = this;
    const matrix = Matrix.from1DArray(unknowns, unknowns, [...this.products]);
    const ridge = Matrix.eye(unknowns).mul(1e-12 * (1 + matrix.trace()));
    return solve(matrix.add(ridge), Matrix.columnVector([...this.targets])).to1DArray();
  }
}

export interface Correspondence {
  from: Point;
  to: Point;
}

/** Moves points' centroid to the origin and their mean distance from it to 1. */
function normalization(points: Point[]): Homography {
  const [x, y] = [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  const spread = points.reduce((sum, point) => sum + Math.hypot(point[0] - x, point[1] - y), 0) / points.length;
  return compose(scaling(1 / (spread || 1)), translation(-x, -y));
}

/** The map that best sends each `from` to its `to`. A projective one needs four pairs, an affine one three. */
export function fitHomography(pairs: Correspondence[], model: 'affine' | 'projective' = 'projective'): Homography {
  const [before, after] = (['from', 'to'] as const).map((end) => normalization(pairs.map((pair) => pair[end])));
  const system = new LeastSquares(8);
  const projective = Number(model === 'projective');
  for (const { from, to } of pairs) {
    const [x, y] = transform(before, from);
    const [u, v] = transform(after, to);
    system.add([x, y, 1, 0, 0, 0, -u * x * projective, -u * y * projective], u);
    system.add([0, 0, 0, x, y, 1, -v * x * projective, -v * y * projective], v);
  }
  return compose(invert(after), [...system.solve(), 1], before);
}
