// What a file of a set can hold, and the words that file names use for it.
import type { MaterialMapName } from '../maps.ts';

export const CHANNELS = ['r', 'g', 'b', 'a'] as const;
export type ChannelName = (typeof CHANNELS)[number];

export const NORMAL_DIRECTIONS = { opengl: 'OpenGL', directx: 'DirectX' } as const;
export type NormalDirection = keyof typeof NORMAL_DIRECTIONS;

/** One map that is read from a file. */
export interface Part {
  map: MaterialMapName;
  /** Of a map of one channel. By default red, which is a grey file's only one. */
  channel?: ChannelName;
  invert?: boolean;
  /** It is in the alpha channel only by custom, so it counts only if that channel is not all opaque. */
  optional?: boolean;
}

export interface Role {
  /** None for a map that a material has no place for, and for a preview. */
  parts: readonly Part[];
  label: string;
  direction?: NormalDirection;
  /** Any other file for the same map is preferred. */
  secondary?: boolean;
}

const SMOOTHNESS: Part = { map: 'roughness', channel: 'a', invert: true };
const colour: Role = { label: 'colour', parts: [{ map: 'colour' }, { map: 'alpha', channel: 'a', optional: true }] };
const normal: Role = { label: 'normal', parts: [{ map: 'normal' }] };
const plain = (map: MaterialMapName, label: string = map): Role => ({ label, parts: [{ map }] });

/** The maps are in red, green, blue and alpha, in this order. */
function packed(...maps: MaterialMapName[]): Role {
  return { label: maps.join(', '), parts: maps.map((map, i) => ({ map, channel: CHANNELS[i] })) };
}

export const ROLES = {
  colour,
  colourSmoothness: { label: 'colour, smoothness', parts: [{ map: 'colour' }, SMOOTHNESS] },
  alpha: plain('alpha', 'opacity'),
  normal,
  normalGl: { ...normal, direction: 'opengl' },
  normalDx: { ...normal, direction: 'directx' },
  height: plain('height'),
  bump: { ...plain('height', 'bump'), secondary: true },
  roughness: plain('roughness'),
  gloss: { label: 'gloss', parts: [{ map: 'roughness', invert: true }], secondary: true },
  occlusion: plain('occlusion'),
  // Unity's Standard and URP shaders read smoothness from the metallic map's alpha.
  metalness: { label: 'metalness', parts: [{ map: 'metalness' }, { ...SMOOTHNESS, optional: true }] },
  emission: plain('emission'),
  orm: packed('occlusion', 'roughness', 'metalness'),
  ormh: packed('occlusion', 'roughness', 'metalness', 'height'),
  orh: packed('occlusion', 'roughness', 'height'),
  rma: packed('roughness', 'metalness', 'occlusion'),
  mra: packed('metalness', 'roughness', 'occlusion'),
  metallicRoughness: {
    label: 'roughness, metalness',
    parts: [
      { map: 'roughness', channel: 'g' },
      { map: 'metalness', channel: 'b' },
    ],
  },
  metallicSmoothness: { label: 'metalness, smoothness', parts: [{ map: 'metalness', channel: 'r' }, SMOOTHNESS] },
  specularSmoothness: { label: 'specular, smoothness', parts: [SMOOTHNESS] },
  maskMap: {
    label: 'mask map',
    parts: [{ map: 'metalness', channel: 'r' }, { map: 'occlusion', channel: 'g' }, SMOOTHNESS],
  },
  other: { label: 'other', parts: [] },
  preview: { label: 'preview', parts: [] },
} as const satisfies Record<string, Role>;

export type RoleName = keyof typeof ROLES;

/** Every way to join one of each list's words, which are separated by spaces. */
function joined(...lists: string[]): string {
  return lists
    .map((list) => list.split(' '))
    .reduce((starts, ends) => starts.flatMap((start) => ends.map((end) => start + end)))
    .join(' ');
}

const COLOUR = 'albedo basecolor basecolour diffuse';
const NORMAL = 'normal normals normalmap nor norm nrm nrml nml n';
const METAL = 'metallic metalness metal';
const ROUGH = 'roughness rough';
const SMOOTH = 'smoothness smooth glossiness gloss';
const OCCLUSION = 'occlusion ambientocclusion ao';
const GL = 'gl ogl opengl';
const DX = 'dx directx';

/** In lower case, without separators. Where two files hold one map and are alike otherwise, the earlier word wins. */
const WORDS: Record<RoleName, string> = {
  colour: `${COLOUR} color colour ${joined(`${COLOUR} color`, 'transparency alpha opacity')} ${joined('albedo diffuse', 'color')} basemap basecol maintex diff dif col alb clr bc bca result d c`,
  colourSmoothness: joined(COLOUR, 'smoothness'),
  alpha: 'opacity opacitymask alpha alphamask transparency cutout opac a',
  normal: `${NORMAL} nm bumpmap`,
  normalGl: `${joined(NORMAL, GL)} ${joined(GL, 'normal')}`,
  normalDx: `${joined(NORMAL, DX)} ${joined(DX, 'normal')}`,
  height: 'height displacement displace disp dsp hgt dp parallax h',
  bump: 'bump b',
  roughness: `${ROUGH} rgh r`,
  gloss: `${SMOOTH} g`,
  occlusion: `${OCCLUSION} mixedao occl occ ambient o`,
  metalness: `${METAL} metalic metallness mtl met mt m`,
  emission: 'emission emissive emissioncolor emissivecolor emiss emis emit glow e',
  orm: `orm arm aorm orme ${joined(OCCLUSION, ROUGH, METAL)}`,
  ormh: 'ormh armh',
  orh: 'orh ord ordp ard',
  rma: `rma rmo rmao ${joined(ROUGH, METAL, OCCLUSION)}`,
  mra: `mra mro mrao ${joined(METAL, ROUGH, OCCLUSION)}`,
  metallicRoughness: `${joined(METAL, ROUGH)} ${joined(ROUGH, METAL)} mr`,
  metallicSmoothness: `${joined(METAL, SMOOTH)} ms`,
  specularSmoothness: joined('specular spec', SMOOTH),
  maskMap: 'maskmap mask mods',
  other: `specular specularlevel specularcolor spec specior refl reflection roughao cavity curvature thickness translucency translucent transmission sss subsurface scattering scatteringcolor sheen sheencolor fuzz ior id idmap bentnormal worldnormal worldspacenormal objectnormal coatnormal coatroughness detailnormal detailalbedo detailmask anisotropy anisotropystrength anisotropyrotation s`,
  preview: 'preview previews thumb thumbnail render sphere cube swatch',
};

/** Words that may as well end the name of a photo. */
const EVERYDAY = new Set(
  'color colour col result alpha cutout bump rough smooth gloss metal metallic met mt glow ambient dp arm mask mr ms nm nor norm bc diff dif'.split(
    ' ',
  ),
);

export interface Term {
  word: string;
  role: RoleName;
  /** Its place among the role's words. */
  rank: number;
  /** It would hardly end the name of a photo. */
  technical: boolean;
}

export const TERMS: ReadonlyMap<string, Term> = new Map(
  (Object.entries(WORDS) as [RoleName, string][]).flatMap(([role, words]) =>
    words.split(' ').map((word, rank): [string, Term] => {
      const technical = word.length > 1 && !EVERYDAY.has(word) && ROLES[role].parts.length > 0;
      return [word, { word, role, rank, technical }];
    }),
  ),
);
