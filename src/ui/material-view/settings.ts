// The lit view's settings. They are shared by all its places, and are not part of the document.
import { create } from 'zustand';

/** The direction to the light as the viewer sees it: a point in the unit disc, with y up. The middle is head-on. */
export interface LightPlace {
  x: number;
  y: number;
}

export const DEFAULT_LIGHT: LightPlace = { x: -0.6, y: 0.5 };

export const useLitSettings = create(() => ({ light: DEFAULT_LIGHT, repeats: 1, displacement: 1 }));

/** A place outside the disc is moved to its rim. */
export function placeLight(x: number, y: number): void {
  const length = Math.max(1, Math.hypot(x, y));
  useLitSettings.setState({ light: { x: x / length, y: y / length } });
}

const KEY_STEP = 0.15;

/** By a step of an arrow key, whose y points down. */
export function stepLight([right, down]: number[]): void {
  const { x, y } = useLitSettings.getState().light;
  placeLight(x + KEY_STEP * right, y - KEY_STEP * down);
}

/** Places the light at the pointer, taking the largest disc in the element for the unit disc. */
export function pointLight({
  currentTarget,
  clientX,
  clientY,
}: {
  currentTarget: Element;
  clientX: number;
  clientY: number;
}): void {
  const { left, top, width, height } = currentTarget.getBoundingClientRect();
  const radius = Math.min(width, height) / 2;
  placeLight((clientX - left - width / 2) / radius, (top + height / 2 - clientY) / radius);
}
