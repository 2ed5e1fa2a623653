// Sets of maps as vendors and engines name and pack them, and a way to load them through the Material node.
import { zipSync } from 'fflate';
import sharp from 'sharp';
import { fileHost } from '../../src/cli/file-host.ts';
import { readSet } from '../../src/nodes/sources/material/read-set.ts';
import { channelsOf, mapName } from '../../src/ops/image/channels.ts';
import { hashed } from './digest.ts';
import { graph, run } from './graphs.ts';

/** A set that tiles: for each map its planes of 8-bit levels. The normals are OpenGL's, and those of the height. */
export function drawnSet(side = 32) {
  const plane = (valueAt) =>
    Uint8Array.from({ length: side * side }, (_, i) => Math.round(255 * valueAt(i % side, Math.floor(i / side))));
  const wave = (across, down, x, y) => Math.sin((2 * Math.PI * (across * x + down * y)) / side + across);
  const height = (x, y) => 0.5 + 0.25 * wave(2, 1, x, y) + 0.2 * wave(1, -3, x, y);
  const normal = (x, y) => {
    const vector = [height(x - 1, y) - height(x + 1, y), height(x, y + 1) - height(x, y - 1), 16 / side];
    return vector.map((part) => 0.5 + part / Math.hypot(...vector) / 2);
  };
  const grain = (seed) => plane((x, y) => 0.1 + 0.5 * height(x, y) + 0.3 * hashed(x + side * y, seed));
  const maps = {
    colour: [1, 2, 3].map(grain),
    normal: [0, 1, 2].map((axis) => plane((x, y) => normal(x, y)[axis])),
    height: [plane(height)],
    roughness: [grain(4)],
    occlusion: [grain(5)],
    metalness: [grain(6)],
  };
  return { side, maps };
}

export const inverted = (plane) => plane.map((level) => (plane instanceof Uint16Array ? 65535 : 255) - level);

export function interleave(planes) {
  const data = new planes[0].constructor(planes.length * planes[0].length);
  planes.forEach((plane, c) => {
    for (let i = 0; i < plane.length; i++) data[i * planes.length + c] = plane[i];
  });
  return data;
}

/** Of one, three or four planes of 8 or 16 bits. */
export function png(planes, width = Math.sqrt(planes[0].length)) {
  const deep = planes[0] instanceof Uint16Array;
  const raw = { width, height: planes[0].length / width, channels: planes.length };
  return sharp(interleave(planes), { raw })
    .toColourspace(planes.length === 1 ? (deep ? 'grey16' : 'b-w') : deep ? 'rgb16' : 'srgb')
    .png({ compressionLevel: 0 })
    .toBuffer();
}

/** What a file can hold, from a set's maps. Undefined if the set lacks a map for it. */
function contentOf(kind, maps) {
  const { normal, roughness: [roughness] = [], occlusion: [occlusion] = [] } = maps;
  const [metalness] = maps.metalness ?? [];
  const metal = metalness ?? new Uint8Array(roughness.length);
  const contents = {
    directX: () => [normal[0], inverted(normal[1]), normal[2]],
    gloss: () => [inverted(roughness)],
    orm: () => [occlusion, roughness, metal],
    rma: () => [roughness, metal, occlusion],
    mask: () => [metal, occlusion, new Uint8Array(metal.length), inverted(roughness)],
    metallicSmoothness: () => [metal, metal, metal, inverted(roughness)],
  };
  return contents[kind]?.() ?? maps[kind];
}

/** For each convention, the path of a file with * for its role, and what each role holds. */
// prettier-ignore
export const CONVENTIONS = {
  ambientCG: ['Metal014_1K-PNG_*', { Color: 'colour', NormalGL: 'normal', NormalDX: 'directX', Displacement: 'height', Roughness: 'roughness', AmbientOcclusion: 'occlusion', Metalness: 'metalness' }],
  'old ambientCG': ['Metal014_2K_*', { Color: 'colour', Normal: 'directX', Displacement: 'height', Roughness: 'roughness', AmbientOcclusion: 'occlusion', Metalness: 'metalness' }],
  'Poly Haven': ['textures/rusty_metal_*_1k', { diff: 'colour', nor_dx: 'directX', disp: 'height', rough: 'roughness', arm: 'orm' }],
  Substance: ['Mesh_rough_wall_*.1001', { BaseColor: 'colour', Normal: 'directX', Height: 'height', Roughness: 'roughness', Mixed_AO: 'occlusion', Metallic: 'metalness' }],
  'Substance with OpenGL': ['Wall_*', { Base_Color: 'colour', Normal: 'normal', Height: 'height', OcclusionRoughnessMetallic: 'orm' }],
  'Unity HDRP': ['Wall_*', { BaseMap: 'colour', Normal: 'normal', Height: 'height', MaskMap: 'mask' }],
  'Unity Standard': ['Wall *', { AlbedoTransparency: 'colour', Normal: 'normal', Height: 'height', AO: 'occlusion', MetallicSmoothness: 'metallicSmoothness' }],
  'Unity shader': ['Wall_*', { MainTex: 'colour', BumpMap: 'normal', ParallaxMap: 'height', OcclusionMap: 'occlusion', MetallicGlossMap: 'metallicSmoothness' }],
  Unreal: ['T_Wall_01_*', { BC: 'colour', N: 'directX', H: 'height', ORM: 'orm' }],
  'Unreal with single maps': ['T_Wall_*', { D: 'colour', N: 'directX', H: 'height', R: 'roughness', AO: 'occlusion', M: 'metalness' }],
  Godot: ['wall-*-v2', { albedo: 'colour', normal: 'normal', heightmap: 'height', rma: 'rma' }],
  Poliigon: ['Wall001_*_2K_METALNESS', { COL_VAR1: 'colour', NRM16: 'normal', DISP16: 'height', GLOSS: 'gloss', AO: 'occlusion', METALNESS: 'metalness' }],
  Texloom: ['*', { result: 'colour', normal: 'normal', height: 'height', roughness: 'roughness', occlusion: 'occlusion', metalness: 'metalness' }],
};

/** The set's files in a convention, by path. */
export async function filesIn(convention, { maps }) {
  const [pattern, roles] = CONVENTIONS[convention];
  const files = {};
  for (const [role, kind] of Object.entries(roles)) {
    const planes = contentOf(kind, maps);
    if (planes) files[`${pattern.replace('*', role)}.png`] = await png(planes);
  }
  return files;
}

export const given = (files) => Object.entries(files).map(([path, bytes]) => ({ path, bytes }));
export const zipped = (files, name = 'download.zip') => ({ [name]: zipSync(files, { level: 0 }) });

/** An image's values, as planes by map. */
export function planesOf(image, data = image.pixels.dataSync()) {
  const channels = channelsOf(image);
  const maps = {};
  channels.forEach((channel, c) => {
    const plane = new Float32Array(data.length / channels.length);
    for (let i = 0; i < plane.length; i++) plane[i] = data[i * channels.length + c];
    (maps[mapName(channel)] ??= []).push(plane);
  });
  return maps;
}

/** Runs a Material node. */
export async function runMaterial(params, assets) {
  let found = {};
  const onResult = (_, { image, alpha }) => {
    const [, height, width] = image.pixels.shape;
    found = { maps: planesOf(image), mask: alpha.pixels.dataSync().slice(), size: [width, height], tiles: image.tiles };
  };
  const { statuses } = await run(graph({ set: ['material', params] }), { host: fileHost(assets), onResult });
  const { notes = [], warnings, resolved, failure, key } = statuses.get('set');
  return { ...found, notes: notes.join('\n'), warnings, resolved, failure, key };
}

export async function load(files, params = {}) {
  const set = await readSet(given(files));
  return { set, ...(await runMaterial({ ...set.params, ...params }, set.assets)) };
}

/** The names of the expected maps whose values are not exactly their levels. */
export function wrongMaps(loaded, expected) {
  const isExact = (plane, levels) => {
    const full = levels instanceof Float32Array ? 1 : levels instanceof Uint16Array ? 65535 : 255;
    if (plane?.length !== levels.length) return false;
    for (let i = 0; i < levels.length; i++) if (plane[i] !== Math.fround(levels[i] / full)) return false;
    return true;
  };
  return Object.keys(expected).filter(
    (map) => !expected[map].every((levels, c) => isExact(loaded?.[map]?.[c], levels)),
  );
}
