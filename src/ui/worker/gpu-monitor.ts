import type { Gpu, GpuFailure } from './gpu.ts';

/** Remembers a GPU's first failure. Any value on it may be wrong from then on, so every later check fails too. */
export class GpuMonitor {
  private failure: GpuFailure | undefined;
  /** Called once, before any check rejects. */
  onFailure: ((failure: GpuFailure) => void) | undefined;

  constructor(
    private readonly name: string,
    private readonly gpu: Gpu,
  ) {}

  activate(): Promise<void> {
    return this.gpu.activate((failure) => {
      if (this.failure) return;
      this.failure = failure;
      this.onFailure?.(failure);
    });
  }

  /** Rejects if any work so far has failed. Call it after computing a value and before storing or showing it. */
  async check(subject = this.name): Promise<void> {
    await this.gpu.collectErrors();
    if (this.failure) throw new Error(`${subject} ${this.failure.cause}`);
  }

  /** Waits for the device first, since work can fail before a loss is reported. */
  async hasFailed(): Promise<boolean> {
    await this.gpu.collectErrors();
    await this.gpu.finish?.();
    return this.failure !== undefined;
  }
}
