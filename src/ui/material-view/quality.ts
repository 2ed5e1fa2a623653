import { isSoftware } from '../worker/software-renderer.ts';

export interface Quality {
  /** The longest side of a texture. */
  side: number;
  segments: number;
  anisotropy: number;
  antialias: boolean;
  /** The most drawn pixels to a CSS pixel, at rest and during a drag. */
  pixelRatio: number;
  dragPixelRatio: number;
}

const GPU: Quality = { side: 2048, segments: 384, anisotropy: 8, antialias: true, pixelRatio: 2, dragPixelRatio: 2 };
const SOFTWARE: Quality = {
  side: 1024,
  segments: 160,
  anisotropy: 1,
  antialias: false,
  pixelRatio: 1,
  dragPixelRatio: 0.5,
};

function rendererName(): string {
  const context = document.createElement('canvas').getContext('webgl2');
  if (!context) return '';
  const masked = String(context.getParameter(context.RENDERER));
  // Firefox names the renderer itself, and warns of the extension.
  const info = masked.startsWith('WebKit') && context.getExtension('WEBGL_debug_renderer_info');
  const name = info ? String(context.getParameter(info.UNMASKED_RENDERER_WEBGL)) : masked;
  context.getExtension('WEBGL_lose_context')?.loseContext();
  return name;
}

let quality: Quality | undefined;

/** WebGL that runs on the CPU gets less of everything. It takes a context of its own to tell, since one cannot change its antialiasing. */
export function viewQuality(): Quality {
  return (quality ??= isSoftware(rendererName()) ? SOFTWARE : GPU);
}
