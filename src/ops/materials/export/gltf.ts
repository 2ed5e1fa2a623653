// A glTF 2.0 scene: one upright plane with the material. It refers to its PNGs by URI, or has them inside as a .glb.
import { concat } from '../../formats/bytes.ts';
import type { Size } from '../../image/bitmap.ts';
import { GLB, GLB_HEADER_BYTES } from './glb-header.ts';
import type { TextureName } from './packing.ts';
import type { MaterialPlanes } from './planes.ts';

/** The textures that glTF has a place for. */
export const GLTF_TEXTURES = ['colourAlpha', 'normal', 'orm', 'emission'] as const;

const GL = {
  unsignedShort: 5123,
  float: 5126,
  linear: 9729,
  linearMipmapLinear: 9987,
  repeat: 10497,
  arrayBuffer: 34962,
  elementArrayBuffer: 34963,
};

interface Scene {
  name: string;
  material: MaterialPlanes;
  /** A URI, or the PNG itself. */
  images: Map<TextureName, string | Uint8Array>;
  extras?: object;
}

function aligned(length: number): number {
  return Math.ceil(length / 4) * 4;
}

/** It faces +Z, and its longer side is one metre. V runs down, so the bitangent, +Y, is the normal map's green. */
function planeAccessors({ width, height }: Size): { values: Float32Array | Uint16Array; accessor: object }[] {
  const [x, y] = [width, height].map((side) => Math.fround(side / Math.max(width, height) / 2));
  const uvs = [0, 0, 0, 1, 1, 1, 1, 0];
  const corners = [-x, y, 0, -x, -y, 0, x, -y, 0, x, y, 0];
  const atEachCorner = (vector: number[]): number[] => [...vector, ...vector, ...vector, ...vector];
  const floats = (values: number[], bounds?: object): { values: Float32Array; accessor: object } => ({
    values: Float32Array.from(values),
    accessor: { componentType: GL.float, count: 4, type: `VEC${values.length / 4}`, ...bounds },
  });
  return [
    floats(corners, { min: [-x, -y, 0], max: [x, y, 0] }),
    floats(atEachCorner([0, 0, 1])),
    floats(atEachCorner([1, 0, 0, 1])),
    floats(uvs),
    {
      values: Uint16Array.of(0, 1, 2, 0, 2, 3),
      accessor: { componentType: GL.unsignedShort, count: 6, type: 'SCALAR' },
    },
  ];
}

function materialOf({ name, material: { maps }, images }: Scene): object {
  const slot = (texture: TextureName, used = true): { index: number } | undefined =>
    used && images.has(texture) ? { index: [...images.keys()].indexOf(texture) } : undefined;
  return {
    name,
    pbrMetallicRoughness: {
      baseColorTexture: slot('colourAlpha'),
      metallicRoughnessTexture: slot('orm', maps.has('roughness') || maps.has('metalness')),
      // glTF's default is 1.
      metallicFactor: maps.has('metalness') ? undefined : 0,
    },
    normalTexture: slot('normal'),
    occlusionTexture: slot('orm', maps.has('occlusion')),
    ...(maps.has('emission') && { emissiveTexture: slot('emission'), emissiveFactor: [1, 1, 1] }),
    ...(maps.has('alpha') && { alphaMode: 'BLEND' }),
    doubleSided: true,
  };
}

/** The JSON, and the parts of its one buffer, each of which starts at a multiple of four bytes. */
function layOut(scene: Scene, uri?: string): { json: object; parts: Uint8Array[] } {
  const { name, images, extras } = scene;
  const parts: Uint8Array[] = [];
  const bufferViews: object[] = [];
  let byteLength = 0;
  const viewOf = (bytes: Uint8Array, target?: number): number => {
    bufferViews.push({ buffer: 0, byteOffset: byteLength, byteLength: bytes.length, target });
    byteLength += aligned(bytes.length);
    return parts.push(bytes) - 1;
  };
  const accessors = planeAccessors(scene.material).map(({ values, accessor }) => {
    const target = values instanceof Uint16Array ? GL.elementArrayBuffer : GL.arrayBuffer;
    return { bufferView: viewOf(new Uint8Array(values.buffer), target), ...accessor };
  });
  const textured = images.size > 0 && {
    images: [...images].map(([texture, image]) =>
      typeof image === 'string'
        ? { uri: encodeURIComponent(image) }
        : { name: `${name}_${texture.replace('Alpha', '')}`, mimeType: 'image/png', bufferView: viewOf(image) },
    ),
    samplers: [{ magFilter: GL.linear, minFilter: GL.linearMipmapLinear, wrapS: GL.repeat, wrapT: GL.repeat }],
    textures: [...images].map((_, source) => ({ sampler: 0, source })),
  };
  const attributes = { POSITION: 0, NORMAL: 1, TANGENT: 2, TEXCOORD_0: 3 };
  const json = {
    asset: { version: '2.0', generator: 'Texloom', extras },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ name, mesh: 0 }],
    meshes: [{ name, primitives: [{ attributes, indices: 4, material: 0 }] }],
    materials: [materialOf(scene)],
    ...textured,
    accessors,
    bufferViews,
    buffers: [{ byteLength, uri: uri && encodeURIComponent(uri) }],
  };
  return { json, parts };
}

/** Each part, and the zeros that align the next. */
function padded(parts: Uint8Array[]): Uint8Array[] {
  return parts.flatMap((part) => [part, new Uint8Array(aligned(part.length) - part.length)]);
}

/** The text of a .gltf file, and the buffer that it expects at `bufferUri`. */
export function encodeGltf(scene: Scene, bufferUri: string): { text: string; buffer: Uint8Array } {
  const { json, parts } = layOut(scene, bufferUri);
  return { text: `${JSON.stringify(json, undefined, 2)}\n`, buffer: concat(padded(parts)) };
}

/** The file in pieces, of which the PNGs are not copied. */
export function encodeGlb(scene: Scene): Uint8Array[] {
  const { json, parts } = layOut(scene);
  const text = new TextEncoder().encode(JSON.stringify(json));
  const binaryAt = GLB_HEADER_BYTES + aligned(text.length);
  const head = new Uint8Array(binaryAt + 8).fill(0x20);
  head.set(text, GLB_HEADER_BYTES);
  const binaryLength = parts.reduce((sum, { length }) => sum + aligned(length), 0);
  const view = new DataView(head.buffer);
  const write = (at: number, words: number[]): void =>
    words.forEach((word, i) => view.setUint32(at + 4 * i, word, true));
  write(0, [GLB.magic, 2, head.length + binaryLength, aligned(text.length), GLB.json]);
  write(binaryAt, [binaryLength, GLB.binary]);
  return [head, ...padded(parts)];
}
