// What each engine calls a material's textures, and how they are imported there.
import type { ZipKind } from './engines.ts';
import type { TextureName } from './packing.ts';

export interface Convention {
  /** What the textures' names start with, if not the material's name. */
  stem?: (name: string) => string;
  /** The README's first paragraph. */
  steps: (name: string) => string;
  /** Each texture's suffix, and its line in the README. */
  textures: [texture: TextureName, suffix: string, use: string][];
}

const ORM = 'Red is occlusion, green roughness, and blue metalness.';

/** The words by which Node Wrangler tells a file's map, wherever they are in its name. */
const NODE_WRANGLER_TAG =
  /^(diff(use)?|albedo|base|col(or)?|sss|subsurface|metal(lic|ness)?|mtl|spec(ular(ity)?)?|spc|nor(m(al)?)?|nrml?|bump|bmp|rough(ness)?|rgh|gloss(y|iness)?|disp(lace(ment)?)?|dsp|height(map)?|transmission|transparency|emi(ssion|ssive|t)|alpha|opacity|ao|ambient|occlusion)$/i;

/** It would take rusty_metal_Color for the metalness, so such a name becomes one word, `rustymetalset`. */
function withoutNodeWranglerTags(name: string): string {
  const words = name.replace(/\d/g, '').split(/[_-]|(?<=[a-z])(?=[A-Z])/);
  return words.some((word) => NODE_WRANGLER_TAG.test(word)) ? `${name.replace(/[_-]/g, '').toLowerCase()}set` : name;
}

export const CONVENTIONS: Record<ZipKind, Convention> = {
  maps: {
    steps: () => 'Each map is a file of its own. Only colour and emission are sRGB.',
    textures: [
      ['colour', 'colour', 'Base colour.'],
      ['alpha', 'opacity', 'White is opaque.'],
      ['normal', 'normal_gl', 'OpenGL: green points up.'],
      ['height', 'height', 'White is high. It has 16 bits.'],
      ['roughness', 'roughness', 'White is rough.'],
      ['occlusion', 'occlusion', 'White is open.'],
      ['metalness', 'metalness', 'White is metal.'],
      ['emission', 'emission', 'The light that the surface gives off.'],
    ],
  },
  gltf: {
    steps: (name) => `Open ${name}.gltf. It is a plane with the material, and needs the other files beside it.`,
    textures: [
      ['colourAlpha', 'baseColor', 'sRGB. Any alpha is opacity.'],
      ['normal', 'normalGL', 'Linear. OpenGL: green points up.'],
      ['orm', 'occlusionRoughnessMetallic', `Linear. ${ORM}`],
      ['emission', 'emissive', 'sRGB.'],
      ['height', 'height', 'Linear, 16 bits. glTF has no place for height, so the scene does not use it.'],
    ],
  },
  blender: {
    stem: withoutNodeWranglerTags,
    steps: () =>
      'Enable the Node Wrangler add-on. In the Shader Editor, select the Principled BSDF, press Ctrl+Shift+T, and choose all the PNGs.',
    textures: [
      ['colour', 'Color', 'sRGB, to Base Color.'],
      ['alpha', 'Opacity', 'Non-Color, to Alpha.'],
      ['normal', 'NormalGL', 'Non-Color, through a Normal Map node. OpenGL: green points up.'],
      ['height', 'Displacement', 'Non-Color, 16 bits, through a Displacement node. Lower its Scale to suit.'],
      ['roughness', 'Roughness', 'Non-Color, to Roughness.'],
      ['occlusion', 'AmbientOcclusion', 'Non-Color. Cycles needs none; otherwise multiply the colour by it.'],
      ['metalness', 'Metalness', 'Non-Color, to Metallic.'],
      ['emission', 'Emission', 'sRGB, to Emission Color. Set Emission Strength to 1.'],
    ],
  },
  godot: {
    steps: (name) => `Put these files in one folder of a Godot 4 project, and drag ${name}.tres onto a mesh.`,
    textures: [
      ['colourAlpha', 'albedo', 'Albedo. Any alpha is opacity.'],
      ['normal', 'normal_gl', 'Normal Map. OpenGL: green points up, so leave Normal Map Invert Y off.'],
      ['orm', 'orm', ORM],
      ['emission', 'emission', 'Emission.'],
      ['height', 'height', '16 bits. For parallax, enable Height in the material.'],
    ],
  },
  unity: {
    steps: () => 'Put the PNGs in Assets, make a Lit material (URP or HDRP), and assign them as follows.',
    textures: [
      ['colourAlpha', 'BaseMap', 'Base Map. Any alpha is opacity, and needs Alpha Clipping or a Transparent surface.'],
      ['normal', 'NormalGL', 'Normal Map. Set Texture Type to Normal map. OpenGL: green points up.'],
      [
        'maskMap',
        'MaskMap',
        'Turn sRGB off. Red is metalness, green occlusion, blue the detail mask, and alpha smoothness. In HDRP it is the Mask Map. In URP it is both the Metallic Map and the Occlusion Map, with Smoothness at 1.',
      ],
      ['emission', 'Emissive', 'Emission Map, with a white emission colour.'],
      ['height', 'Height', 'Height Map, 16 bits. Turn sRGB off.'],
    ],
  },
  unreal: {
    stem: (name) => `T_${name.replace(/^T_/, '')}`,
    steps: () => 'Drag the PNGs into the Content Browser, and wire them in a material as follows.',
    textures: [
      ['colourAlpha', 'BC', 'Base Color, with sRGB on. Any alpha is for Opacity Mask.'],
      [
        'normalDirectX',
        'N',
        'Normal, compressed as Normalmap. DirectX: green points down, so leave Flip Green Channel off.',
      ],
      ['orm', 'ORM', `Compress it as Masks, with sRGB off. ${ORM}`],
      ['emission', 'E', 'Emissive Color, with sRGB on.'],
      ['height', 'H', 'Displacement, 16 bits. Compress it as Grayscale, with sRGB off.'],
    ],
  },
};
