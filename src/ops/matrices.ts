// Small symmetric matrices, in double precision.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

/** From the largest value down. */
export function eigenpairs(symmetric: Matrix): { value: number; vector: number[] }[] {
  const { eigenvectorMatrix, realEigenvalues } = new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });
  return realEigenvalues.map((value, i) => ({ value, vector: eigenvectorMatrix.getColumn(i) })).reverse();
}

/** Eigenvalues below `floor` count as that. */
export function matrixPower(symmetric: Matrix, exponent: number, floor: number): Matrix {
  const pairs = eigenpairs(symmetric.clone().add(symmetric.transpose()).div(2));
  const rows = new Matrix(pairs.map(({ vector }) => vector));
  return rows
    .transpose()
    .mmul(Matrix.diag(pairs.map(({ value }) => Math.max(value, floor) ** exponent)))
    .mmul(rows);
}

/** Of the linear maps that turn one covariance into another, the one that moves values least. */
export function transportMap(from: Matrix, to: Matrix, floor: number): Matrix {
  const root = matrixPower(from, 1 / 2, floor);
  const inverseRoot = matrixPower(from, -1 / 2, floor);
  return inverseRoot.mmul(matrixPower(root.mmul(to).mmul(root), 1 / 2, 0)).mmul(inverseRoot);
}
