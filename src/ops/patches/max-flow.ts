// Boykov and Kolmogorov's maximum flow (2004). Two search trees grow from the terminals and are repaired, not rebuilt,
// after each augmentation, which suits grids, where paths are short and many.

const FREE = 0;
const SOURCE = 1;
const SINK = 2;
/** In place of the arc to a node's parent. */
const ROOT = -1;
const ORPHAN = -2;
const AUGMENTATIONS_PER_YIELD = 4096;

/** Allocates once, and is reused through `clear`. Arcs come in pairs: `arc ^ 1` is the reverse arc. */
export class MaxFlow {
  flow = 0;
  private nodes = 0;
  private arcs = 0;
  private readonly head: Int32Array;
  private readonly nextArc: Int32Array;
  private readonly residual: Float64Array;
  private readonly firstArc: Int32Array;
  /** Residual capacity from the source; if negative, to the sink. */
  private readonly terminalResidual: Float64Array;
  private readonly tree: Uint8Array;
  private readonly parent: Int32Array;
  /** A node's distance to its terminal, and when that was last known to be right. */
  private readonly depth: Int32Array;
  private readonly stamp: Int32Array;
  private time = 0;
  /** The active nodes, as a ring. */
  private readonly queue: Int32Array;
  private readonly queued: Uint8Array;
  private front = 0;
  private back = 0;
  private readonly orphans: number[] = [];

  constructor(maxNodes: number, maxEdges: number) {
    this.head = new Int32Array(2 * maxEdges);
    this.nextArc = new Int32Array(2 * maxEdges);
    this.firstArc = new Int32Array(maxNodes + 1);
    this.parent = new Int32Array(maxNodes + 1);
    this.depth = new Int32Array(maxNodes + 1);
    this.stamp = new Int32Array(maxNodes + 1);
    this.queue = new Int32Array(maxNodes + 1);
    this.tree = new Uint8Array(maxNodes);
    this.queued = new Uint8Array(maxNodes);
    this.residual = new Float64Array(2 * maxEdges);
    this.terminalResidual = new Float64Array(maxNodes);
  }

  clear(): void {
    this.nodes = this.arcs = this.flow = 0;
  }

  addNode(): number {
    this.firstArc[this.nodes] = -1;
    this.terminalResidual[this.nodes] = 0;
    return this.nodes++;
  }

  /** The same capacity both ways. */
  addEdge(a: number, b: number, capacity: number): void {
    this.addArc(a, b, capacity);
    this.addArc(b, a, capacity);
  }

  /** `fromSource` is cut if the node ends on the sink's side, `toSink` if on the source's. */
  addTerminals(node: number, fromSource: number, toSink: number): void {
    const before = this.terminalResidual[node];
    this.flow += Math.min(fromSource + Math.max(before, 0), toSink + Math.max(-before, 0));
    this.terminalResidual[node] = before + fromSource - toSink;
  }

  /** Uses the minimum cut with the smallest sink side. */
  onSinkSide(node: number): boolean {
    return this.tree[node] === SINK;
  }

  /** Yields now and then, so that a large cut can be stopped. */
  *solve(): Generator<void, void, void> {
    this.front = this.back = this.time = 0;
    for (let node = 0; node < this.nodes; node++) {
      this.tree[node] = this.terminalResidual[node] > 0 ? SOURCE : this.terminalResidual[node] < 0 ? SINK : FREE;
      this.parent[node] = ROOT;
      this.depth[node] = 1;
      this.stamp[node] = this.queued[node] = 0;
      if (this.tree[node] !== FREE) this.activate(node);
    }
    while (this.advance()) yield;
  }

  private advance(): boolean {
    for (let left = AUGMENTATIONS_PER_YIELD; this.front !== this.back;) {
      const node = this.queue[this.front];
      const bridge = this.tree[node] === FREE ? -1 : this.grow(node);
      if (bridge < 0) {
        this.queued[node] = 0;
        if (++this.front === this.queue.length) this.front = 0;
        continue;
      }
      this.time++;
      this.augment(bridge);
      for (let i = 0; i < this.orphans.length; i++) this.adopt(this.orphans[i]);
      this.orphans.length = 0;
      if (--left === 0) return true;
    }
    return false;
  }

  private addArc(from: number, to: number, capacity: number): void {
    this.head[this.arcs] = to;
    this.residual[this.arcs] = capacity;
    this.nextArc[this.arcs] = this.firstArc[from];
    this.firstArc[from] = this.arcs++;
  }

  private activate(node: number): void {
    if (this.queued[node]) return;
    this.queued[node] = 1;
    this.queue[this.back] = node;
    if (++this.back === this.queue.length) this.back = 0;
  }

  /** Adds the node's free neighbours to its tree. Returns an arc from the source's tree to the sink's, or −1. */
  private grow(node: number): number {
    const { tree, head, residual, nextArc, depth, stamp, parent } = this;
    const side = tree[node];
    const reverse = side === SOURCE ? 0 : 1;
    for (let arc = this.firstArc[node]; arc >= 0; arc = nextArc[arc]) {
      if (!(residual[arc ^ reverse] > 0)) continue;
      const other = head[arc];
      if (tree[other] === FREE) {
        tree[other] = side;
        this.activate(other);
      } else if (tree[other] !== side) return arc ^ reverse;
      else if (stamp[other] > stamp[node] || depth[other] <= depth[node]) continue;
      parent[other] = arc ^ 1;
      depth[other] = depth[node] + 1;
      stamp[other] = stamp[node];
    }
    return -1;
  }

  private augment(bridge: number): void {
    const { head, residual, parent, terminalResidual } = this;
    let amount = residual[bridge];
    // Flow runs against the parent arcs in the source's tree (reverse = 1), and along them in the sink's (0).
    for (let reverse = 0; reverse < 2; reverse++) {
      let node = head[bridge ^ reverse];
      for (; parent[node] !== ROOT; node = head[parent[node]])
        amount = Math.min(amount, residual[parent[node] ^ reverse]);
      amount = Math.min(amount, Math.abs(terminalResidual[node]));
    }
    residual[bridge] -= amount;
    residual[bridge ^ 1] += amount;
    for (let reverse = 0; reverse < 2; reverse++) {
      let node = head[bridge ^ reverse];
      for (let arc; (arc = parent[node]) !== ROOT; node = head[arc]) {
        residual[arc ^ reverse ^ 1] += amount;
        if (!((residual[arc ^ reverse] -= amount) > 0)) this.orphan(node);
      }
      if ((terminalResidual[node] += reverse ? -amount : amount) === 0) this.orphan(node);
    }
    this.flow += amount;
  }

  private orphan(node: number): void {
    this.parent[node] = ORPHAN;
    this.orphans.push(node);
  }

  /** The distance to the terminal, or 0 if the path ends at an orphan. Distances along the path are cached. */
  private rootedDepth(start: number): number {
    const { head, parent, depth, stamp, time } = this;
    let steps = 0;
    let node = start;
    for (; stamp[node] !== time && parent[node] >= 0; node = head[parent[node]]) steps++;
    if (parent[node] === ORPHAN) return 0;
    const total = steps + (stamp[node] === time ? depth[node] : 1);
    for (node = start, steps = total; stamp[node] !== time; node = head[parent[node]]) {
      stamp[node] = time;
      depth[node] = steps--;
      if (parent[node] === ROOT) break;
    }
    return total;
  }

  private adopt(node: number): void {
    const { tree, head, residual, nextArc, parent } = this;
    const side = tree[node];
    const reverse = side === SOURCE ? 1 : 0;
    let nearest = 0;
    let parentArc = ORPHAN;
    for (let arc = this.firstArc[node]; arc >= 0; arc = nextArc[arc]) {
      if (tree[head[arc]] !== side || !(residual[arc ^ reverse] > 0)) continue;
      const depth = this.rootedDepth(head[arc]);
      if (depth === 0 || (nearest > 0 && depth >= nearest)) continue;
      nearest = depth;
      parentArc = arc;
    }
    if (nearest > 0) {
      parent[node] = parentArc;
      this.depth[node] = nearest + 1;
      this.stamp[node] = this.time;
      return;
    }
    tree[node] = FREE;
    for (let arc = this.firstArc[node]; arc >= 0; arc = nextArc[arc]) {
      const other = head[arc];
      if (tree[other] !== side) continue;
      if (residual[arc ^ reverse] > 0) this.activate(other);
      if (parent[other] === (arc ^ 1)) this.orphan(other);
    }
  }
}
