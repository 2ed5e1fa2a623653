/** Sums any rectangle of a grid in four reads. */
export class SummedArea {
  private readonly sums: Float64Array;

  constructor(
    values: ArrayLike<number>,
    private readonly width: number,
    private readonly height: number,
  ) {
    const sums = (this.sums = new Float64Array((width + 1) * (height + 1)));
    for (let y = 0; y < height; y++) {
      for (let x = 0, row = 0, at = (y + 1) * (width + 1) + 1; x < width; x++, at++)
        sums[at] = sums[at - width - 1] + (row += values[y * width + x]);
    }
  }

  /** What lies outside the grid counts as 0. */
  sum(left: number, top: number, width: number, height: number): number {
    return (
      this.upTo(left + width, top + height) -
      this.upTo(left, top + height) -
      this.upTo(left + width, top) +
      this.upTo(left, top)
    );
  }

  private upTo(x: number, y: number): number {
    return x <= 0 || y <= 0 ? 0 : this.sums[Math.min(y, this.height) * (this.width + 1) + Math.min(x, this.width)];
  }
}
