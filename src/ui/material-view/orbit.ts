// The lit view's camera, which circles the solid.
import { MathUtils, PerspectiveCamera } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { Solid } from './surfaces.ts';

/** Across the shorter side of the view, in degrees. */
const FIELD_OF_VIEW = 28;

/** The distance, the angle from straight above and the angle around, in radians. */
const START: Record<Solid, [number, number, number]> = {
  plane: [4.9, 0.6, 0],
  sphere: [4.7, 1.5, 0],
  cube: [5, 1.12, 0.55],
};

export class Orbit {
  readonly camera = new PerspectiveCamera(FIELD_OF_VIEW, 1, 0.05, 30);
  readonly controls: OrbitControls;
  private solid: Solid = 'sphere';

  constructor(canvas: HTMLCanvasElement, onChange: () => void) {
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.maxDistance = 12;
    this.controls.maxTargetRadius = 1;
    this.controls.addEventListener('change', onChange);
    // The style sheet decides which touches scroll the page.
    canvas.style.touchAction = '';
  }

  reset(solid = this.solid): void {
    const { controls, camera } = this;
    this.solid = solid;
    // The camera stays outside the solid, and above the plane.
    controls.minDistance = solid === 'plane' ? 0.6 : 1.5;
    controls.maxPolarAngle = solid === 'plane' ? 1.5 : Math.PI;
    controls.target.setScalar(0);
    camera.position.setFromSphericalCoords(...START[solid]);
    controls.update();
  }

  setAspect(aspect: number): void {
    const half = Math.tan(MathUtils.degToRad(FIELD_OF_VIEW / 2)) / Math.min(1, aspect);
    this.camera.aspect = aspect;
    this.camera.fov = 2 * MathUtils.radToDeg(Math.atan(half));
    this.camera.updateProjectionMatrix();
  }

  /** Turns the solid to the right and downwards, in radians. */
  rotate(right: number, down: number): void {
    this.controls.rotateLeft(right);
    this.controls.rotateUp(down);
  }

  zoom(factor: number): void {
    const { camera, controls } = this;
    camera.position.lerp(controls.target, 1 - 1 / factor);
    controls.update();
  }
}
