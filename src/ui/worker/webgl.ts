import * as tf from '@tensorflow/tfjs-core';
import { type Gpu, type GpuFailure, LOST, OUT_OF_MEMORY, switchTo } from './gpu.ts';
import { isSoftware } from './software-renderer.ts';

/** Reads and clears the context's error flags, which TensorFlow.js checks only in its debug mode. */
function takeFailure(gl: WebGL2RenderingContext): GpuFailure | undefined {
  const codes: number[] = [];
  for (let code = gl.getError(); code !== gl.NO_ERROR && !codes.includes(code); code = gl.getError()) codes.push(code);
  if (codes.includes(gl.OUT_OF_MEMORY)) return OUT_OF_MEMORY;
  if (gl.isContextLost()) return LOST;
  return codes.length > 0 ? { cause: `reported an error (0x${codes[0].toString(16)})` } : undefined;
}

export function findWebGl(): Gpu | undefined {
  const canvas = new OffscreenCanvas(1, 1);
  const gl = canvas.getContext('webgl2', { alpha: false, antialias: false, depth: false, premultipliedAlpha: false });
  if (!gl) return undefined;
  const renderer = gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER;
  let report: ((failure: GpuFailure) => void) | undefined;
  const description = String(gl.getParameter(renderer));
  return {
    id: 'webgl',
    description,
    software: isSoftware(description),
    collectErrors() {
      const failure = takeFailure(gl);
      return Promise.resolve(failure && report?.(failure));
    },
    async activate(onFailure) {
      (await import('@tensorflow/tfjs-backend-webgl')).setWebGLContext(2, gl);
      if (!tf.env().getBool('WEBGL_RENDER_FLOAT32_CAPABLE')) throw new Error('it has only half-precision floats');
      // By default TensorFlow.js never frees a WebGL texture.
      tf.env().set('WEBGL_DELETE_TEXTURE_THRESHOLD', 2 ** 30);
      await switchTo('webgl');
      // Probing for features may set error flags.
      takeFailure(gl);
      report = onFailure;
      canvas.addEventListener('webglcontextlost', () => onFailure(LOST));
    },
  };
}
