// Tree-structured vector quantisation: split by 2-means again and again, and search by going down to the nearer mean.
import type { Random } from '../random.ts';

/** The plane midway between two means. */
type Hyperplane = { normal: Float32Array; offset: number };
type Branch = { members: Int32Array } | (Hyperplane & { children: Branch[] });

const LEAF_SIZE = 12;
const MEAN_ROUNDS = 3;
/** Means are taken over at most this many members. */
const SAMPLE = 128;

export class VectorTree {
  private readonly root: Branch[] = [];

  /** `vectors` holds rows of `length` floats. */
  constructor(
    private readonly vectors: Float32Array,
    private readonly length: number,
  ) {}

  /** Yields after each split. */
  *build(random: Random): Generator<void, void, void> {
    const all = Int32Array.from({ length: this.vectors.length / this.length }, (_, i) => i);
    for (let pending = [{ members: all, into: this.root, at: 0 }], job; (job = pending.pop());) {
      const { members, into, at } = job;
      const plane = members.length > LEAF_SIZE && this.divide(members, random);
      const halves = plane
        ? [true, false].map((far) =>
            members.filter((member) => this.signedDistance(plane, this.vectors, member * this.length) > 0 === far),
          )
        : [];
      if (!plane || halves.some(({ length }) => length === 0)) {
        // All alike, as on flat colour: a few stand for the rest.
        into[at] = { members: members.filter((_, i) => i % Math.ceil(members.length / LEAF_SIZE) === 0) };
        continue;
      }
      const children: Branch[] = [];
      into[at] = { ...plane, children };
      pending.push(...halves.map((half, i) => ({ members: half, into: children, at: i })));
      if (members.length > SAMPLE) yield;
    }
  }

  /**
   * The nearest row in the leaf that `query` falls in, or in up to `backtracks` of those that it missed most narrowly.
   * All the rows of those leaves are added to `seen`.
   */
  nearest(query: Float32Array, backtracks: number, seen?: number[]): number {
    const { vectors, length } = this;
    const missed = [{ branch: this.root[0], margin: 0 }];
    let best = 0;
    let least = Infinity;
    for (let leaves = 0; leaves <= backtracks && missed.length > 0; leaves++) {
      let { branch } = missed.splice(
        missed.reduce((closest, { margin }, i) => (margin < missed[closest].margin ? i : closest), 0),
        1,
      )[0];
      while ('children' in branch) {
        const side = this.signedDistance(branch, query, 0);
        missed.push({ branch: branch.children[side > 0 ? 1 : 0], margin: Math.abs(side) });
        branch = branch.children[side > 0 ? 0 : 1];
      }
      seen?.push(...branch.members);
      for (const member of branch.members) {
        let distance = 0;
        for (let i = 0, at = member * length; i < length && distance < least; i++)
          distance += (vectors[at + i] - query[i]) ** 2;
        if (distance < least) {
          best = member;
          least = distance;
        }
      }
    }
    return best;
  }

  private signedDistance({ normal, offset }: Hyperplane, values: Float32Array, at: number): number {
    let side = -offset;
    for (let i = 0; i < normal.length; i++) side += normal[i] * values[at + i];
    return side;
  }

  private divide(members: Int32Array, random: Random): Hyperplane {
    const { vectors, length } = this;
    const sample =
      members.length > SAMPLE
        ? Int32Array.from({ length: SAMPLE }, () => members[random.below(members.length)])
        : members;
    let plane = { normal: new Float32Array(length).map(() => random.next() - 0.5), offset: 0 };
    plane.offset =
      sample.reduce((sum, member) => sum + this.signedDistance({ ...plane, offset: 0 }, vectors, member * length), 0) /
      sample.length;
    for (let round = 0; round < MEAN_ROUNDS; round++) {
      const sums = [new Float32Array(length), new Float32Array(length)];
      const counts = [0, 0];
      for (const member of sample) {
        const side = Number(this.signedDistance(plane, vectors, member * length) > 0);
        counts[side]++;
        for (let i = 0; i < length; i++) sums[side][i] += vectors[member * length + i];
      }
      const [near, far] = sums.map((sum, side) => sum.map((value) => value / counts[side]));
      const span = Math.hypot(...far.map((value, i) => value - near[i]));
      if (!(span > 0)) break;
      const normal = far.map((value, i) => (value - near[i]) / span);
      plane = { normal, offset: normal.reduce((sum, value, i) => sum + (value * (near[i] + far[i])) / 2, 0) };
    }
    return plane;
  }
}
