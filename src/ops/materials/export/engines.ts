export const ENGINES = { gltf: 'glTF', blender: 'Blender', godot: 'Godot', unity: 'Unity', unreal: 'Unreal' };
export type EngineName = keyof typeof ENGINES;

/** An engine's zip, or one of the plain maps. */
export type ZipKind = EngineName | 'maps';

export function isEngine(value: unknown): value is EngineName {
  return typeof value === 'string' && Object.hasOwn(ENGINES, value);
}

export function isZip(value: unknown): value is ZipKind {
  return value === 'maps' || isEngine(value);
}
