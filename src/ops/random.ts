/** A seeded stream of random numbers (Mulberry32). Its whole state is one integer, which a checkpoint can hold. */
export class Random {
  constructor(public state: number) {}

  /** Nearby seeds, and different `stream`s of one seed, give unrelated numbers. */
  static seeded(seed: number, stream = 0): Random {
    const random = new Random(seed | 0);
    random.state = (random.next() * 2 ** 32) ^ Math.imul(stream, 0x9e3779b1);
    random.state = (random.next() * 2 ** 32) | 0;
    return random;
  }

  /** Uniform in [0, 1). */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  gaussian(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  /** 0 to count − 1 in random order. */
  permutation(count: number): Int32Array {
    const order = new Int32Array(count);
    for (let i = 0; i < count; i++) {
      const j = this.below(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }
}
