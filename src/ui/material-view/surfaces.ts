// The meshes of the lit view, as plain arrays. v runs down the picture, and a tangent points to its right.
import type { Heights } from '../../ops/materials/view/relief.ts';

export type Solid = 'plane' | 'sphere' | 'cube';

export interface Surface {
  positions: Float32Array;
  normals: Float32Array;
  /** Four values each, as in glTF. The cross product of normal and tangent points up the picture. */
  tangents: Float32Array;
  uvs: Float32Array;
  indices: Uint32Array;
  /** How far each vertex moves along its normal, for a depth of one width of the picture. */
  offsets: Float32Array;
}

export interface SurfaceOptions {
  solid: Solid;
  repeats: number;
  /** The picture's width over its height. */
  aspect: number;
  /** The most quads along the plane. The other solids have about as many in all. */
  segments: number;
  heights?: Heights;
}

type Vector = number[];

/** `relief` scales the displacement. */
interface Vertex {
  position: Vector;
  normal: Vector;
  tangent: Vector;
  relief?: number;
}

interface Layout {
  /** Each gives the vertex at shares of its width and height. */
  faces: ((across: number, down: number) => Vertex)[];
  /** A face's size, in the scene's units and in copies of the picture. */
  size: [number, number];
  copies: [number, number];
  /** The quads along a face's width: at least, and at most as a share of `segments`. */
  least: number;
  share: number;
}

const CUBE_HALF = 0.66;
/** The radius of the cube's edges, as a share of half its side. */
const BEVEL = 0.1;
/** Three copies around the sphere have about the scale of one on the plane. */
const AROUND = 3;

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

function normalized(vector: Vector): Vector {
  const length = Math.sqrt(dot(vector, vector));
  return [vector[0] / length, vector[1] / length, vector[2] / length];
}

function plane(repeats: number, aspect: number): Layout {
  const width = 2 * Math.min(1, aspect);
  const height = width / aspect;
  const face = (across: number, down: number): Vertex => ({
    position: [width * (across - 0.5), 0, height * (down - 0.5)],
    normal: [0, 1, 0],
    tangent: [1, 0, 0],
  });
  return { faces: [face], size: [width, height], copies: [repeats, repeats], least: 1, share: width / 2 };
}

function sphere(repeats: number, aspect: number): Layout {
  const face = (across: number, down: number): Vertex => {
    const longitude = 2 * Math.PI * (across - 0.5);
    const radius = Math.sin(Math.PI * down);
    const normal = [radius * Math.sin(longitude), Math.cos(Math.PI * down), radius * Math.cos(longitude)];
    // The picture narrows towards the poles, and its relief with it.
    const relief = Math.min(1, 1.5 * radius);
    return { position: normal, normal, tangent: [Math.cos(longitude), 0, -Math.sin(longitude)], relief };
  };
  const around = AROUND * repeats;
  return {
    faces: [face],
    size: [2 * Math.PI, Math.PI],
    copies: [around, (around * aspect) / 2],
    least: 96,
    share: 1.75,
  };
}

/** Its edges are rounded, so that two faces that meet move in one direction. */
function cube(repeats: number, aspect: number): Layout {
  const face = (out: Vector, right: Vector): Layout['faces'][number] => {
    const up = cross(out, right);
    return (across, down) => {
      const sharp = out.map((value, i) => value + (2 * across - 1) * right[i] + (1 - 2 * down) * up[i]);
      const inner = sharp.map((value) => Math.max(BEVEL - 1, Math.min(1 - BEVEL, value)));
      const normal = normalized(sharp.map((value, i) => value - inner[i]));
      const position = inner.map((value, i) => CUBE_HALF * (value + BEVEL * normal[i]));
      return { position, normal, tangent: normalized(cross(up, normal)) };
    };
  };
  const faces = [
    face([0, 0, 1], [1, 0, 0]),
    face([1, 0, 0], [0, 0, -1]),
    face([0, 0, -1], [-1, 0, 0]),
    face([-1, 0, 0], [0, 0, 1]),
    face([0, 1, 0], [1, 0, 0]),
    face([0, -1, 0], [1, 0, 0]),
  ];
  return { faces, size: [2 * CUBE_HALF, 2 * CUBE_HALF], copies: [repeats, repeats * aspect], least: 40, share: 0.5 };
}

/** Averages the heights into at most so many cells, less their mean, and interpolates between those. */
function heightSampler({ width, height, data }: Heights, cells: number[]): (u: number, v: number) => number {
  const [columns, rows] = [width, height].map((side, i) => Math.max(1, Math.min(side, Math.round(cells[i]))));
  const sums = new Float64Array(columns * rows);
  const counts = new Uint32Array(columns * rows);
  const columnOf = Int32Array.from({ length: width }, (_, x) => ((x + 0.5) * columns) / width);
  for (let y = 0; y < height; y++) {
    const row = Math.floor(((y + 0.5) * rows) / height) * columns;
    for (let x = 0; x < width; x++) {
      sums[row + columnOf[x]] += data[y * width + x];
      counts[row + columnOf[x]]++;
    }
  }
  const mean = sums.reduce((a, b) => a + b) / data.length;
  const cell = (x: number, y: number): number => {
    const at = ((y + rows) % rows) * columns + ((x + columns) % columns);
    return sums[at] / counts[at] - mean;
  };
  return (u, v) => {
    const x = Math.floor(u * columns - 0.5);
    const y = Math.floor(v * rows - 0.5);
    const right = u * columns - 0.5 - x;
    const along = (row: number): number => (1 - right) * cell(x, row) + right * cell(x + 1, row);
    return along(y) + (v * rows - 0.5 - y) * (along(y + 1) - along(y));
  };
}

/** Vertices of a seam or an edge that lie at one place get their mean offset, so that no crack opens between them. */
function weld({ positions, offsets }: Surface, border: number[]): void {
  const groups = new Map<string, number[]>();
  for (const vertex of border) {
    const place = [0, 1, 2].map((axis) => Math.round(1e4 * positions[3 * vertex + axis])).join();
    (groups.get(place) ?? groups.set(place, []).get(place))?.push(vertex);
  }
  for (const group of groups.values()) {
    const mean = group.reduce((sum, vertex) => sum + offsets[vertex], 0) / group.length;
    for (const vertex of group) offsets[vertex] = mean;
  }
}

export function makeSurface({ solid, repeats, aspect, segments, heights }: SurfaceOptions): Surface {
  const { faces, size, copies, least, share } = { plane, sphere, cube }[solid](repeats, aspect);
  const columns = Math.max(least, heights ? Math.round(Math.min(share * segments, copies[0] * heights.width)) : 0);
  const rows = heights || solid !== 'plane' ? Math.ceil((columns * size[1]) / size[0]) : 1;
  const heightAt = heights && heightSampler(heights, [columns / copies[0], rows / copies[1]]);
  const count = faces.length * (columns + 1) * (rows + 1);
  const surface: Surface = {
    positions: new Float32Array(3 * count),
    normals: new Float32Array(3 * count),
    tangents: new Float32Array(4 * count).fill(1),
    uvs: new Float32Array(2 * count),
    indices: new Uint32Array(6 * faces.length * columns * rows),
    offsets: new Float32Array(count),
  };
  const border: number[] = [];
  let vertex = 0;
  let quad = 0;
  for (const face of faces)
    for (let y = 0; y <= rows; y++)
      for (let x = 0; x <= columns; x++, vertex++) {
        const { position, normal, tangent, relief = 1 } = face(x / columns, y / rows);
        const u = (copies[0] * x) / columns;
        const v = (copies[1] * y) / rows;
        surface.positions.set(position, 3 * vertex);
        surface.normals.set(normal, 3 * vertex);
        surface.tangents.set(tangent, 4 * vertex);
        surface.uvs.set([u, v], 2 * vertex);
        if (heightAt) surface.offsets[vertex] = (relief * heightAt(u, v) * size[0]) / copies[0];
        if (x % columns === 0 || y % rows === 0) border.push(vertex);
        const below = vertex + columns + 1;
        if (x < columns && y < rows)
          surface.indices.set([vertex, below, vertex + 1, vertex + 1, below, below + 1], 6 * quad++);
      }
  weld(surface, border);
  return surface;
}

/** The positions at a depth that is a share of the picture's width. */
export function displaced({ positions, normals, offsets }: Surface, depth: number): Float32Array {
  return positions.map((value, i) => value + depth * offsets[Math.floor(i / 3)] * normals[i]);
}
