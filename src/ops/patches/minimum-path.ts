/**
 * The cheapest path along a strip, moving at most one place across per step along it.
 * Returns the place across for each of the `length` steps.
 */
export function minimumPath(
  length: number,
  breadth: number,
  cost: (along: number, across: number) => number,
): Int32Array {
  const totals = new Float64Array(length * breadth);
  const cheapest = (along: number, first: number, last: number): number => {
    let best = Math.max(0, first);
    for (let across = best + 1; across <= Math.min(breadth - 1, last); across++) {
      if (totals[along * breadth + across] < totals[along * breadth + best]) best = across;
    }
    return best;
  };
  for (let along = 0; along < length; along++) {
    for (let across = 0; across < breadth; across++) {
      const before = along > 0 ? totals[(along - 1) * breadth + cheapest(along - 1, across - 1, across + 1)] : 0;
      totals[along * breadth + across] = cost(along, across) + before;
    }
  }
  const path = new Int32Array(length);
  path[length - 1] = cheapest(length - 1, 0, breadth - 1);
  for (let along = length - 2; along >= 0; along--)
    path[along] = cheapest(along, path[along + 1] - 1, path[along + 1] + 1);
  return path;
}
