import type { WebGPUBackend } from '@tensorflow/tfjs-backend-webgpu';
import * as tf from '@tensorflow/tfjs-core';

export interface Gpu {
  /** It is emulated on the CPU, and slower than WebAssembly. */
  software: boolean;
  /** Loads the backend and makes it the active one. */
  activate(onLost: () => void): Promise<void>;
  /** A lost device may answer with zeros, so nothing may be stored once this is true. */
  isLost(): boolean;
  /** Like `isLost`, after waiting for the device: work can fail before the loss is reported. */
  wasLost(): Promise<boolean>;
}

const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|software|basic render/i;

async function switchTo(backend: string): Promise<void> {
  if (!(await tf.setBackend(backend))) throw new Error('it did not start');
}

export async function findWebGpu(): Promise<Gpu | undefined> {
  const adapter =
    'gpu' in navigator ? await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' }) : null;
  if (!adapter) return undefined;
  const { info } = adapter as unknown as { info?: Record<string, string | boolean> };
  let lost = false;
  let device: GPUDevice | undefined;
  return {
    software:
      info?.isFallbackAdapter === true || SOFTWARE.test([info?.vendor, info?.architecture, info?.description].join()),
    isLost: () => lost,
    async wasLost() {
      await Promise.allSettled([device?.queue.onSubmittedWorkDone()]);
      await new Promise((resolve) => setTimeout(resolve));
      return lost;
    },
    async activate(onLost) {
      await import('@tensorflow/tfjs-backend-webgpu');
      await switchTo('webgpu');
      ({ device } = tf.backend() as WebGPUBackend);
      void device.lost.then(() => {
        lost = true;
        onLost();
      });
    },
  };
}

export function findWebGl(): Gpu | undefined {
  const canvas = new OffscreenCanvas(1, 1);
  const gl = canvas.getContext('webgl2', { alpha: false, antialias: false, depth: false, premultipliedAlpha: false });
  if (!gl) return undefined;
  const renderer = gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER;
  return {
    software: SOFTWARE.test(String(gl.getParameter(renderer))),
    isLost: () => gl.isContextLost(),
    wasLost: () => Promise.resolve(gl.isContextLost()),
    async activate(onLost) {
      (await import('@tensorflow/tfjs-backend-webgl')).setWebGLContext(2, gl);
      if (!tf.env().getBool('WEBGL_RENDER_FLOAT32_CAPABLE')) throw new Error('it has only half-precision floats');
      // By default TensorFlow.js never frees a WebGL texture.
      tf.env().set('WEBGL_DELETE_TEXTURE_THRESHOLD', 2 ** 30);
      await switchTo('webgl');
      canvas.addEventListener('webglcontextlost', onLost);
    },
  };
}
