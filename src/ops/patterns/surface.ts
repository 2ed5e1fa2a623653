/** sRGB, each channel 0..255. */
export type Colour = readonly [number, number, number];

export interface Bounds {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** Paints one window of an endless material. What lies at a point must not depend on the window. */
export type Painter = (surface: Surface, seed: number) => void;

/**
 * A window of unlit material, sampled on a grid. Positions and heights are in material units: one unit is one pixel
 * at scale 1.
 */
export class Surface {
  readonly bounds: Bounds;
  /** Row-major `Colour`s. */
  readonly albedo: Float32Array;
  readonly height: Float32Array;
  /** 0 is matt, 1 is polished. */
  readonly gloss: Float32Array;

  constructor(
    firstColumn: number,
    firstRow: number,
    readonly columns: number,
    readonly rows: number,
    /** Samples per unit. */
    readonly density: number,
  ) {
    this.bounds = {
      left: firstColumn / density,
      top: firstRow / density,
      right: (firstColumn + columns) / density,
      bottom: (firstRow + rows) / density,
    };
    this.albedo = new Float32Array(columns * rows * 3);
    this.height = new Float32Array(columns * rows);
    this.gloss = new Float32Array(columns * rows);
  }

  /** Visits every sample. */
  each(visit: (index: number, x: number, y: number) => void): void {
    this.eachNear(0, 0, Infinity, visit);
  }

  /** Visits the samples in a square around a point, giving their offsets from it. */
  eachNear(x: number, y: number, reach: number, visit: (index: number, dx: number, dy: number) => void): void {
    const { columns, rows, density } = this;
    const left = this.bounds.left - x;
    const top = this.bounds.top - y;
    const firstColumn = Math.max(0, Math.floor((-reach - left) * density));
    const endColumn = Math.min(columns, Math.ceil((reach - left) * density));
    const endRow = Math.min(rows, Math.ceil((reach - top) * density));
    for (let row = Math.max(0, Math.floor((-reach - top) * density)); row < endRow; row++) {
      for (let column = firstColumn; column < endColumn; column++) {
        visit(row * columns + column, left + (column + 0.5) / density, top + (row + 0.5) / density);
      }
    }
  }

  /** Covers a sample with a colour, scaled by `brightness`. */
  coat(index: number, colour: Colour, brightness: number, opacity = 1): void {
    if (opacity <= 0) return;
    const { albedo } = this;
    const at = index * 3;
    albedo[at] += (colour[0] * brightness - albedo[at]) * opacity;
    albedo[at + 1] += (colour[1] * brightness - albedo[at + 1]) * opacity;
    albedo[at + 2] += (colour[2] * brightness - albedo[at + 2]) * opacity;
  }
}
