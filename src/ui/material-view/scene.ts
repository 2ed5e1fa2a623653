// A material on a solid, drawn with three.js. A frame is drawn only after a change.
import { BufferAttribute, BufferGeometry, DirectionalLight, type Material, Mesh, Scene, WebGLRenderer } from 'three';
import type { Picture } from '../../ops/image/bitmap.ts';
import type { MaterialTextures } from '../../ops/materials/view/textures.ts';
import { Materials } from './materials.ts';
import { Orbit } from './orbit.ts';
import { viewQuality } from './quality.ts';
import type { LightPlace } from './settings.ts';
import { displaced, makeSurface, type Solid, type Surface } from './surfaces.ts';

export interface SceneState {
  textures: MaterialTextures;
  /** One map to show unlit, in place of the material. */
  single: Picture | undefined;
  solid: Solid;
  repeats: number;
  /** A multiple of the relief's own depth. */
  displacement: number;
  light: LightPlace;
}

/** A white surface that faces a light of intensity π is drawn white. */
const LIGHT_INTENSITY = 0.9 * Math.PI;

function geometryOf({ positions, normals, tangents, uvs, indices }: Surface): BufferGeometry {
  return new BufferGeometry()
    .setIndex(new BufferAttribute(indices, 1))
    .setAttribute('position', new BufferAttribute(positions.slice(), 3))
    .setAttribute('normal', new BufferAttribute(normals, 3))
    .setAttribute('tangent', new BufferAttribute(tangents, 4))
    .setAttribute('uv', new BufferAttribute(uvs, 2));
}

export class LitScene {
  readonly quality = viewQuality();
  readonly orbit: Orbit;
  private readonly renderer: WebGLRenderer;
  private readonly materials: Materials;
  private readonly mesh = new Mesh<BufferGeometry, Material>();
  private readonly light = new DirectionalLight(0xffffff, LIGHT_INTENSITY);
  private readonly scene = new Scene();
  private readonly observer = new ResizeObserver(() => this.requestDraw());
  private readonly listening = new AbortController();
  private surface: Surface | undefined;
  private wanted: SceneState | undefined;
  private applied: SceneState | undefined;
  private frame = 0;
  private dragging = false;
  /** The last frame was drawn with fewer pixels, for a drag. */
  private reduced = false;

  /** Undefined if the browser has no WebGL 2. `onLost` is told when the context is lost, and when it is back. */
  static create(canvas: HTMLCanvasElement, onLost: (lost: boolean) => void): LitScene | undefined {
    // The drawing buffer is preserved so that the browser can copy or save the picture.
    const context = canvas.getContext('webgl2', { preserveDrawingBuffer: true, antialias: viewQuality().antialias });
    return context && !context.isContextLost() ? new LitScene(canvas, context, onLost) : undefined;
  }

  private constructor(
    private readonly canvas: HTMLCanvasElement,
    context: WebGL2RenderingContext,
    onLost: (lost: boolean) => void,
  ) {
    this.renderer = new WebGLRenderer({ canvas, context });
    this.renderer.setClearAlpha(0);
    this.materials = new Materials(this.quality.anisotropy);
    this.orbit = new Orbit(canvas, () => this.requestDraw());
    this.mesh.frustumCulled = false;
    // The light moves with the camera, so it stays where its control shows it.
    this.scene.add(this.mesh, this.orbit.camera.add(this.light, this.light.target));
    this.observer.observe(canvas);
    const onRestored = (): void => {
      onLost(false);
      this.requestDraw();
    };
    canvas.addEventListener('webglcontextlost', () => onLost(true), { signal: this.listening.signal });
    canvas.addEventListener('webglcontextrestored', onRestored, { signal: this.listening.signal });
    const onPointer = ({ buttons }: PointerEvent): void => {
      this.dragging = buttons > 0;
      if (this.reduced && !this.dragging) this.requestDraw();
    };
    for (const type of ['pointermove', 'pointerup', 'pointercancel'] as const)
      window.addEventListener(type, onPointer, { signal: this.listening.signal, capture: true });
  }

  show(state: SceneState): void {
    if (state.solid !== this.wanted?.solid) this.orbit.reset(state.solid);
    this.wanted = state;
    this.requestDraw();
  }

  /** Whether a drag turns the solid, and whether the wheel or a pinch zooms. */
  allow(dragging: boolean, zooming: boolean): void {
    Object.assign(this.orbit.controls, { enableRotate: dragging, enablePan: dragging, enableZoom: zooming });
  }

  dispose(): void {
    cancelAnimationFrame(this.frame);
    this.observer.disconnect();
    this.listening.abort();
    const { renderer } = this;
    for (const resource of [this.orbit.controls, this.materials, this.mesh.geometry, renderer]) resource.dispose();
    // Browsers allow few contexts at a time. React's strict mode reuses a canvas that is still on the page.
    if (!this.canvas.isConnected && !renderer.getContext().isContextLost()) renderer.forceContextLoss();
  }

  private requestDraw(): void {
    cancelAnimationFrame(this.frame);
    // The canvas is marked as busy until it shows the latest state.
    this.canvas.ariaBusy = 'true';
    this.frame = requestAnimationFrame(() => this.draw());
  }

  /** Makes again only what the change from the last state affects. */
  private apply(state: SceneState): void {
    const { mesh, materials, applied } = this;
    const changed = (...keys: (keyof SceneState)[]): boolean => keys.some((key) => state[key] !== applied?.[key]);
    const { textures, single, solid, repeats, displacement, light } = state;
    const { width, height, relief } = textures;
    if (changed('textures')) materials.setTextures(textures);
    if (changed('single')) materials.setSingleMap(single);
    mesh.material = single ? materials.unlit : materials.lit;
    if (changed('textures', 'solid', 'repeats')) {
      this.surface = makeSurface({
        solid,
        repeats,
        aspect: width / height,
        segments: this.quality.segments,
        heights: relief,
      });
      mesh.geometry.dispose();
      mesh.geometry = geometryOf(this.surface);
    }
    if (this.surface && relief && changed('textures', 'solid', 'repeats', 'displacement')) {
      const positions = mesh.geometry.getAttribute('position') as BufferAttribute;
      positions.copyArray(displaced(this.surface, displacement * relief.depth)).needsUpdate = true;
    }
    this.light.position.set(light.x, light.y, Math.sqrt(Math.max(0, 1 - light.x ** 2 - light.y ** 2)));
    this.applied = state;
  }

  private draw(): void {
    const { canvas, renderer, orbit, wanted } = this;
    const { pixelRatio, dragPixelRatio } = this.quality;
    this.reduced = this.dragging && dragPixelRatio < pixelRatio;
    const ratio = Math.min(devicePixelRatio, this.reduced ? dragPixelRatio : pixelRatio);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(ratio * side));
    if (!wanted || width < 1 || height < 1 || renderer.getContext().isContextLost()) return;
    this.apply(wanted);
    if (canvas.width !== width || canvas.height !== height) renderer.setSize(width, height, false);
    orbit.setAspect(width / height);
    renderer.render(this.scene, orbit.camera);
    canvas.ariaBusy = 'false';
  }
}
