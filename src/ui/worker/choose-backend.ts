import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { probeGradient, probesAgree } from '../../ops/backends/self-test.ts';
import { startBackend } from '../../ops/backends/start.ts';
import type { BackendChoice, BackendInfo } from './api.ts';
import type { GpuFailure } from './gpu.ts';
import { GpuMonitor } from './gpu-monitor.ts';
import { startHelper } from './threads.ts';
import { findWebGl } from './webgl.ts';
import { findWebGpu } from './webgpu.ts';

/** At typical sizes the kernels have too few tasks for more threads. */
const MAX_THREADS = 16;

const GPUS = [
  { choice: 'webgpu', name: 'WebGPU', find: findWebGpu },
  { choice: 'webgl', name: 'WebGL', find: findWebGl },
];

/**
 * Uses the first GPU backend that passes the self-test and is either hardware or chosen by name; otherwise
 * WebAssembly.
 */
export async function chooseBackend(
  choice: BackendChoice,
  threads: number,
  onFailure: (name: string, failure: GpuFailure) => void,
): Promise<{ info: BackendInfo; gpu?: GpuMonitor }> {
  const remarks: string[] = [];
  if (!crossOriginIsolated) remarks.push('This page is not cross-origin isolated, so WebAssembly runs on one thread.');
  const startWasm = (): Promise<string> =>
    crossOriginIsolated
      ? startBackend(Math.min(MAX_THREADS, threads || navigator.hardwareConcurrency), startHelper)
      : startBackend();
  const wasm = await startWasm();
  for (const { name, find } of GPUS.filter((gpu) => choice === 'auto' || choice === gpu.choice)) {
    try {
      const gpu = await find();
      if (!gpu) throw new Error('this browser or device does not offer it');
      if (gpu.software && choice === 'auto')
        throw new Error('it is only emulated here, which is slower than WebAssembly');
      const expected = await probeGradient();
      const monitor = new GpuMonitor(name, gpu);
      await monitor.activate();
      const found = await probeGradient();
      await monitor.check('it');
      if (!probesAgree(found, expected)) throw new Error('it got a test gradient wrong');
      monitor.onFailure = (failure): void => onFailure(name, failure);
      return { info: { name: gpu.software ? `${name} (software)` : name, remarks, refused: false }, gpu: monitor };
    } catch (error) {
      remarks.push(`${name} is not used: ${messageOf(error)}.`);
      await startWasm();
    }
  }
  return { info: { name: wasm, remarks, refused: choice === 'webgpu' || choice === 'webgl' } };
}
