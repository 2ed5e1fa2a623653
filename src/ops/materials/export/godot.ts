import type { TextureName } from './packing.ts';
import type { MaterialPlanes } from './planes.ts';

const PROPERTIES: [TextureName, string][] = [
  ['colourAlpha', 'albedo_texture'],
  ['orm', 'orm_texture'],
  ['emission', 'emission_texture'],
  ['normal', 'normal_texture'],
  ['height', 'heightmap_texture'],
];

/** A Godot 4 material in its text format. The paths are relative, so its folder may lie anywhere in a project. */
export function godotMaterial(name: string, { maps }: MaterialPlanes, files: Map<TextureName, string>): string {
  const used = PROPERTIES.filter(([texture]) => files.has(texture));
  // Without its texture, an ORMMaterial3D would read white, which is metal.
  const type = files.has('orm') ? 'ORMMaterial3D' : 'StandardMaterial3D';
  return [
    `[gd_resource type="${type}" load_steps=${used.length + 1} format=3]`,
    '',
    ...used.map(([texture], i) => `[ext_resource type="Texture2D" path="${files.get(texture)}" id="${i + 1}"]`),
    '',
    '[resource]',
    `resource_name = "${name}"`,
    ...(maps.has('alpha') ? ['transparency = 1'] : []),
    ...(maps.has('emission') ? ['emission_enabled = true'] : []),
    ...(maps.has('normal') ? ['normal_enabled = true'] : []),
    ...(maps.has('occlusion') ? ['ao_enabled = true'] : []),
    ...used.map(([, property], i) => `${property} = ExtResource("${i + 1}")`),
    '',
  ].join('\n');
}
