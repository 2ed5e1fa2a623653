// A task queue in shared memory: one thread posts a kernel's tasks, and all threads claim them.

export type KernelFunction = (task: number, scratch: number, ...parameters: number[]) => void;

/** What a helper thread needs to join the thread pool. */
export interface HelperInit {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  queueAddress: number;
  thread: number;
}

export const QUEUE_BYTES = 512;
export const MAX_TASKS = 0x7fff;

// The words that threads poll are a cache line apart.
/** The unclaimed tasks: the first in the low half, one past the last in the high half; 0 when there are none. */
const UNCLAIMED = 0;
const UNFINISHED = 16;
const FAILED = 17;
const KERNEL = 32;
const ARGUMENT_COUNT = 33;
const SCRATCH = 34;
const SCRATCH_BYTES = 35;
const PAGES = 36;
const ARGUMENTS_AT = 256;

/** Polls before sleeping: kernels follow each other within microseconds, and waking a thread takes longer. */
const SPINS = 40_000;

function awaitChange(words: Int32Array, index: number, value: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(words, index) !== value) return;
  Atomics.wait(words, index, value);
}

export class TaskQueue {
  private readonly words: Int32Array;
  private readonly parameters: Float64Array;

  constructor(
    private readonly memory: WebAssembly.Memory,
    address: number,
    private readonly kernels: readonly KernelFunction[],
  ) {
    this.words = new Int32Array(memory.buffer, address, ARGUMENTS_AT / 4);
    this.parameters = new Float64Array(memory.buffer, address + ARGUMENTS_AT, (QUEUE_BYTES - ARGUMENTS_AT) / 8);
  }

  /** Posts a job, works on it as thread 0, and returns when every task is done. */
  dispatch(
    kernel: number,
    tasks: number,
    scratch: number,
    scratchBytes: number,
    pages: number,
    parameters: number[],
  ): void {
    const { words } = this;
    this.parameters.set(parameters);
    words.set([kernel, parameters.length, scratch, scratchBytes, pages], KERNEL);
    Atomics.store(words, FAILED, 0);
    Atomics.store(words, UNFINISHED, tasks);
    Atomics.store(words, UNCLAIMED, tasks << 16);
    Atomics.notify(words, UNCLAIMED);
    for (let task = this.claim(0); task >= 0; task = this.claim(0)) this.perform(task, 0);
    for (let left; (left = Atomics.load(words, UNFINISHED)) > 0;) awaitChange(words, UNFINISHED, left);
    if (Atomics.load(words, FAILED)) throw new Error('A WebAssembly kernel stopped with a fault.');
  }

  /** A helper thread's main loop. */
  serve(thread: number): never {
    for (let pages = 0; ;) {
      const task = this.claim(thread);
      if (task < 0) {
        awaitChange(this.words, UNCLAIMED, 0);
        continue;
      }
      // An engine may check bounds against the size that this thread last saw.
      if (pages < this.words[PAGES]) pages = this.memory.grow(0);
      this.perform(task, thread);
    }
  }

  /** Odd threads take from the far end, so that on two cores each keeps to its half of a picture, and its cache. */
  private claim(thread: number): number {
    for (;;) {
      const range = Atomics.load(this.words, UNCLAIMED);
      if (range === 0) return -1;
      const first = range & 0xffff;
      const last = (range >> 16) - 1;
      const fromEnd = thread % 2 === 1;
      const rest = first === last ? 0 : range + (fromEnd ? -0x10000 : 1);
      if (Atomics.compareExchange(this.words, UNCLAIMED, range, rest) === range) return fromEnd ? last : first;
    }
  }

  /** The job is read only after a claim: thread 0 cannot replace it while a claimed task is unfinished. */
  private perform(task: number, thread: number): void {
    const { words } = this;
    const call = [task, words[SCRATCH] + thread * words[SCRATCH_BYTES]];
    for (let i = 0; i < words[ARGUMENT_COUNT]; i++) call.push(this.parameters[i]);
    try {
      Reflect.apply(this.kernels[words[KERNEL]], undefined, call);
    } catch {
      Atomics.store(words, FAILED, 1);
    }
    if (Atomics.sub(words, UNFINISHED, 1) === 1) Atomics.notify(words, UNFINISHED);
  }
}

export async function instantiate(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
): Promise<Map<string, KernelFunction>> {
  const { exports } = await WebAssembly.instantiate(module, { env: { memory } });
  return new Map(Object.entries(exports) as [string, KernelFunction][]);
}

/** Runs in a helper thread: calls `ready`, then serves until the thread is ended. */
export async function joinPool(
  { module, memory, queueAddress, thread }: HelperInit,
  ready: () => void,
): Promise<never> {
  const kernels = await instantiate(module, memory);
  ready();
  return new TaskQueue(memory, queueAddress, [...kernels.values()]).serve(thread);
}
