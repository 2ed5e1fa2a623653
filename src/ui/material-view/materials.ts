// The three.js materials of the lit view. Textures are uploaded from bytes: a canvas would premultiply and convert them.
import {
  type ColorSpace,
  DataTexture,
  DoubleSide,
  FrontSide,
  LinearFilter,
  LinearMipmapLinearFilter,
  MeshBasicMaterial,
  MeshStandardMaterial,
  NoColorSpace,
  RepeatWrapping,
  SRGBColorSpace,
} from 'three';
import type { Picture } from '../../ops/image/bitmap.ts';
import type { MaterialTextures } from '../../ops/materials/view/textures.ts';
import { lightByStudio } from './environment.ts';

/** For a material without these maps. The colour is linear. */
const DEFAULT_COLOUR = 0.45;
const DEFAULT_ROUGHNESS = 0.65;

const onePixel = (...rgba: number[]): Picture => ({ width: 1, height: 1, rgba: Uint8ClampedArray.from(rgba) });
// They stand in for absent maps, so that nearly all materials share one shader.
const WHITE = onePixel(255, 255, 255, 255);
const FLAT = onePixel(128, 128, 255, 255);

export class Materials {
  readonly lit = new MeshStandardMaterial();
  /** Shows one map's values as they are. */
  readonly unlit = new MeshBasicMaterial();

  constructor(private readonly anisotropy: number) {
    this.lit.onBeforeCompile = lightByStudio;
  }

  setTextures({ maps, colour = WHITE, normal = FLAT, orm = WHITE, emission }: MaterialTextures): void {
    const { lit } = this;
    this.disposeOfLitTextures();
    lit.map = this.texture(colour, SRGBColorSpace);
    lit.normalMap = this.texture(normal, NoColorSpace);
    lit.aoMap = lit.roughnessMap = lit.metalnessMap = this.texture(orm, NoColorSpace);
    lit.emissiveMap = emission ? this.texture(emission, SRGBColorSpace) : null;
    lit.emissive.setScalar(emission ? 1 : 0);
    lit.color.setScalar(maps.includes('colour') ? 1 : DEFAULT_COLOUR);
    lit.roughness = maps.includes('roughness') ? 1 : DEFAULT_ROUGHNESS;
    lit.metalness = maps.includes('metalness') ? 1 : 0;
    lit.transparent = maps.includes('alpha');
    // The far side shows through the holes, which must not hide it by their depth.
    lit.side = lit.transparent ? DoubleSide : FrontSide;
    lit.alphaTest = lit.transparent ? 0.02 : 0;
    lit.needsUpdate = true;
  }

  setSingleMap(picture: Picture | undefined): void {
    this.unlit.map?.dispose();
    this.unlit.map = picture ? this.texture(picture, SRGBColorSpace) : null;
    this.unlit.needsUpdate = true;
  }

  dispose(): void {
    this.disposeOfLitTextures();
    for (const resource of [this.unlit.map, this.lit, this.unlit]) resource?.dispose();
  }

  private disposeOfLitTextures(): void {
    const { map, normalMap, aoMap, emissiveMap } = this.lit;
    for (const texture of [map, normalMap, aoMap, emissiveMap]) texture?.dispose();
  }

  private texture({ width, height, rgba }: Picture, colorSpace: ColorSpace): DataTexture {
    const texture = new DataTexture(new Uint8Array(rgba.buffer, rgba.byteOffset, rgba.length), width, height);
    texture.colorSpace = colorSpace;
    texture.wrapS = texture.wrapT = RepeatWrapping;
    texture.magFilter = LinearFilter;
    texture.minFilter = LinearMipmapLinearFilter;
    texture.generateMipmaps = true;
    texture.anisotropy = this.anisotropy;
    texture.needsUpdate = true;
    return texture;
  }
}
