// A texture on a lit sphere or cube, drawn with three.js. Its brightness is also used as a bump map.
import {
  AmbientLight,
  BoxGeometry,
  CanvasTexture,
  DirectionalLight,
  MathUtils,
  Mesh,
  MeshPhongMaterial,
  OrthographicCamera,
  RepeatWrapping,
  Scene,
  SphereGeometry,
  SRGBColorSpace,
  WebGLRenderer,
} from 'three';
import type { Picture } from '../../ops/image/bitmap.ts';
import { cachedCanvasOf } from './picture-canvas.ts';

export interface Scene3d {
  show(picture: Picture, shape: 'sphere' | 'cube'): void;
  /** By a pointer movement in CSS pixels. */
  rotate(x: number, y: number): void;
  dispose(): void;
}

const RADIANS_PER_PIXEL = 0.01;
const MAX_PITCH = 1.5;

/** Undefined if the browser has no WebGL 2. */
export function createScene(canvas: HTMLCanvasElement): Scene3d | undefined {
  // The drawing buffer is preserved so that the browser can copy or save the picture.
  const context = canvas.getContext('webgl2', { preserveDrawingBuffer: true });
  if (!context) return undefined;
  const renderer = new WebGLRenderer({ canvas, context });
  const camera = new OrthographicCamera(-1, 1, 1, -1, -2, 2);
  const geometries = { sphere: new SphereGeometry(0.94, 96, 48), cube: new BoxGeometry(1.12, 1.12, 1.12) };
  const material = new MeshPhongMaterial({ shininess: 40, specular: 0x141414 });
  const mesh = new Mesh<SphereGeometry | BoxGeometry, MeshPhongMaterial>(geometries.sphere, material);
  mesh.rotation.set(0.45, 0.6, 0);
  // A white surface that faces a light of intensity π is drawn white.
  const light = new DirectionalLight(0xffffff, 1.1 * Math.PI);
  light.position.set(-0.5, 0.6, 0.62);
  const scene = new Scene().add(mesh, light, new AmbientLight(0xffffff, 0.1 * Math.PI));

  let frame = 0;
  const draw = (): void => {
    const side = Math.max(1, Math.round(devicePixelRatio * Math.min(canvas.clientWidth, canvas.clientHeight)));
    if (canvas.width !== side || canvas.height !== side) renderer.setSize(side, side, false);
    renderer.render(scene, camera);
  };
  const requestDraw = (): void => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
  };
  const observer = new ResizeObserver(requestDraw);
  observer.observe(canvas);
  canvas.addEventListener('webglcontextrestored', requestDraw);

  return {
    show(picture, shape) {
      const texture = new CanvasTexture(cachedCanvasOf(picture));
      texture.colorSpace = SRGBColorSpace;
      texture.anisotropy = renderer.capabilities.getMaxAnisotropy();
      texture.wrapS = texture.wrapT = RepeatWrapping;
      // Four copies around and two from pole to pole keep the texture's proportions at the equator.
      if (shape === 'sphere') texture.repeat.set(4, 2);
      material.map?.dispose();
      material.map = material.bumpMap = texture;
      material.needsUpdate = true;
      mesh.geometry = geometries[shape];
      requestDraw();
    },
    rotate(x, y) {
      mesh.rotation.y += x * RADIANS_PER_PIXEL;
      mesh.rotation.x = MathUtils.clamp(mesh.rotation.x + y * RADIANS_PER_PIXEL, -MAX_PITCH, MAX_PITCH);
      requestDraw();
    },
    dispose() {
      cancelAnimationFrame(frame);
      observer.disconnect();
      canvas.removeEventListener('webglcontextrestored', requestDraw);
      for (const resource of [material.map, material, ...Object.values(geometries), renderer]) resource?.dispose();
      // Browsers allow few contexts at a time. React's strict mode reuses a canvas that is still on the page.
      if (!canvas.isConnected) renderer.forceContextLoss();
    },
  };
}
