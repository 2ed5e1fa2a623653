export const ENGINES = { gltf: 'glTF', blender: 'Blender', godot: 'Godot', unity: 'Unity', unreal: 'Unreal' };
export type EngineName = keyof typeof ENGINES;

export function isEngine(value: unknown): value is EngineName {
  return typeof value === 'string' && Object.hasOwn(ENGINES, value);
}
