import { kernels } from './pool.ts';

/** Zeroed arrays in kernel memory that are freed together. */
export class Arena {
  private readonly blocks: number[] = [];

  floats(count: number): Float32Array {
    return kernels().heap.floats(this.allocate(count), count).fill(0);
  }

  integers(count: number): Int32Array {
    return kernels().heap.integers(this.allocate(count), count).fill(0);
  }

  dispose(): void {
    for (const block of this.blocks.splice(0)) kernels().heap.free(block);
  }

  private allocate(count: number): number {
    this.blocks.push(kernels().heap.allocate(count * 4));
    return this.blocks[this.blocks.length - 1];
  }
}
