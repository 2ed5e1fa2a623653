import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assignMaps, MAP_NAMES, reportUnused } from '../../src/ops/materials/reading/assign-maps.ts';
import { parseCorrection } from '../../src/ops/materials/reading/corrections.ts';
import { withoutFile, withParts } from '../../src/ops/materials/reading/edit-choices.ts';
import { namesASet } from '../../src/ops/materials/reading/file-names.ts';
import { ROLES } from '../../src/ops/materials/reading/roles.ts';
import { CONVENTIONS } from '../support/material-sets.ts';

const filesOf = (list) =>
  (typeof list === 'string' ? list.split(' ') : list).map((file) => (file.name ? file : { name: file }));

/** For each map, its file's index with any channel, and a minus if it is inverted. */
function roles(list, choices) {
  const { sources, problem } = assignMaps(filesOf(list), choices);
  const used = sources.filter(({ optional }) => !optional);
  return (
    problem ??
    used.map(({ map, file, channel = '', invert }) => `${map}=${invert ? '-' : ''}${file}${channel}`).join(' ')
  );
}

function report(list, choices) {
  const assignment = assignMaps(filesOf(list), choices);
  const unused = reportUnused(filesOf(list), assignment);
  return {
    notes: [...assignment.notes, ...unused.notes].join(' '),
    warnings: [...assignment.warnings, ...unused.warnings],
  };
}

describe('roles from names', () => {
  test.each([
    ['Metal014_Color.jpg Metal014.png Metal014_Roughness.jpg', 'colour=0 roughness=2'],
    ['rough_plaster_diff_1k.jpg rough_plaster_nor_gl_1k.exr', 'colour=0 normal=1'],
    ['rusty_metal_diff_4k.jpg rusty_metal_rough_4k.exr rusty_metal_ao_4k.jpg', 'colour=0 roughness=1 occlusion=2'],
    ['car_baseColor.png car_metallicRoughness.png', 'colour=0 roughness=1g metalness=1b'],
    ['Car_Metallic_Color.png Car_Metallic_Roughness.png', 'colour=0 roughness=1'],
    ['ground_diff_1k.jpg ground_rough_ao_1k.jpg ground_spec_1k.jpg ground_bump_1k.jpg', 'colour=0 height=3'],
    ['stone_rough_diff_1k.jpg stone_rough_ao_1k.jpg stone_rough_rough_1k.jpg', 'colour=0 roughness=2 occlusion=1'],
    ['se4_4K_Albedo.jpg se4_4K_Bump.jpg se4_4K_Displacement.exr se4_4K_Gloss.jpg', 'colour=0 height=2 roughness=-3'],
    ['T_se4_2K_B.png T_se4_2K_N.png T_se4_2K_ORM.png', 'colour=0 normal=1 roughness=2g occlusion=2r metalness=2b'],
    ['T_se4_4K_D.png T_se4_4K_ORDp.png', 'colour=0 height=1b roughness=1g occlusion=1r'],
    ['RockAlbedo.png RockNormalMap.png RockAO.png rockroughness2k.png', 'colour=0 normal=1 roughness=3 occlusion=2'],
    ['slate_albedo.png slate_Normal-ogl.png slate_preview.jpg', 'colour=0 normal=1'],
    ['TexturesCom_Mud_1K_albedo.tif TexturesCom_Mud_1K_alpha.tif', 'colour=0 alpha=1'],
    ['w_BaseColor_ACEScg.1001.exr w_Emissive_sRGB.1001.png w_Height_Raw.1001.exr', 'colour=0 height=2 emission=1'],
    ['brick.jpg brick_normal.jpg', 'colour=0 normal=1'],
    ['Стена_color.png Стена_normal.png', 'colour=0 normal=1'],
    ['w_color.png w_normal.png w_bump_map.png', 'colour=0 normal=1 height=2'],
    ['w_albedo.png w_mask.png', 'colour=0 roughness=-1a occlusion=1g metalness=1r'],
    ['Albedo/wall.png Normal/wall.png', 'colour=0 normal=1'],
    ['rusty_metal.jpg', 'colour=0'],
    ['wall_normal.png', 'normal=0'],
  ])('%s', (names, expected) => expect(roles(names)).toBe(expected));

  test.each(Object.keys(CONVENTIONS))('%s is read alike in any letter case and with any separator', (convention) => {
    const [pattern, suffixes] = CONVENTIONS[convention];
    const names = Object.keys(suffixes).map((role) => `${pattern.replace('*', role)}.png`);
    const changes = [
      (name) => name.toLowerCase(),
      (name) => name.toUpperCase(),
      (name) => name.replace(/./g, (letter, at) => (at % 2 ? letter.toUpperCase() : letter.toLowerCase())),
      ...['-', ' ', '.', '__'].map((separator) => (name) => name.replaceAll('_', separator)),
      (name) => name.replace('.png', ' (1).png'),
    ];
    for (const change of changes) {
      expect([names.map(change), roles(names.map(change))]).toEqual([names.map(change), roles(names)]);
      expect(namesASet(names.map(change))).toBe(true);
    }
  });

  test.each([
    'IMG_0001.jpg IMG_0002.jpg',
    'wall_a.jpg wall_b.jpg wall_c.jpg wall_d.jpg',
    [...'abcdefghijklmnop'].map((letter) => `wall_${letter}.jpg`).join(' '),
    'rough.jpg metal.jpg smooth.jpg',
    'wall.jpg wall_rough.jpg',
    'result.png result-2.png',
    'rock_diffuse.jpg sand_diffuse.jpg',
    'rock_diffuse.jpg rock_diffuse.png',
    'rock_diffuse_1.jpg rock_diffuse_2.jpg',
    'Metal014_Color.jpg Metal015_Color.jpg',
  ])('photos stay photos: %s', (names) => expect(namesASet(names.split(' '))).toBe(false));

  test('of several files for one map the largest, deepest and plainest is used, and the others are noted', () => {
    const file = (name, width, bits) => ({ name, width, height: width, bits });
    const files = [
      file('1k/w_disp_1k.png', 1024, 16),
      file('2k/w_disp_2k.jpg', 2048, 8),
      file('2k/w_disp_2k.png', 2048, 16),
      file('2k/w_nor_dx_2k.jpg', 2048, 8),
      file('2k/w_nor_gl_2k.jpg', 2048, 8),
      file('2k/w_arm_2k.png', 2048, 16),
      file('1k/w_rough_1k.jpg', 1024, 8),
    ];
    expect(roles(files)).toBe('normal=4 height=2 roughness=6 occlusion=5r metalness=5b');
    const { notes, warnings } = report(files);
    for (const name of ['w_disp_1k.png', 'w_disp_2k.jpg', 'w_nor_dx_2k.jpg'])
      expect(notes).toContain(`${name} is passed over`);
    expect(notes).toContain('The roughness comes from w_rough_1k.jpg, not from w_arm_2k.png.');
    expect(warnings).toEqual([]);
  });

  test('previews get a note, and an unclear file a warning', () => {
    const names =
      'Rock015.png Rock015_1K-JPG_Color.jpg Rock015_PREVIEW.jpg thumb.jpg Previews/flat.jpg Rock015_1K-JPG_Moss.jpg';
    expect(report(names)).toEqual({
      notes: 'Passed over as a preview: Rock015.png, Rock015_PREVIEW.jpg, thumb.jpg, flat.jpg.',
      warnings: [expect.stringMatching(/unclear: Rock015_1K-JPG_Moss\.jpg\./)],
    });
  });

  test('a preview of another size is not taken for a missing colour', () => {
    const files = [
      { name: 'Rock015.png', width: 512, height: 512 },
      { name: 'Rock015_NormalGL.png', width: 1024, height: 1024 },
    ];
    expect(roles(files)).toBe('normal=1');
  });

  test('a mask map without alpha gives no roughness, and says so', () => {
    const files = [{ name: 'w_BaseMap.jpg' }, { name: 'w_MaskMap.jpg', alpha: false }];
    expect(roles(files)).toBe('colour=0 occlusion=1g metalness=1r');
    expect(report(files).warnings).toEqual(['w_MaskMap.jpg has no alpha channel, so it gives no roughness.']);
  });

  test('two sets need a choice', () => {
    const names = 'Rock_Color.png Rock_Normal.png Wood_Color.png Wood_Normal.png Wood_AO.png';
    expect(roles(names)).toMatch(/^The files are of 2 sets: Rock, Wood\./);
    expect(roles(names, { set: 'rock' })).toBe('colour=0 normal=1');
    expect(roles(names, { set: 'sand' })).toContain('"sand" does not name one');
    const folders = 'a/color.png a/normal.png b/color.png b/normal.png';
    expect(roles(folders, { set: 'b' })).toBe('colour=2 normal=3');
  });

  test('every file is either used or has a reason, whatever the names', () => {
    const word = fc.constantFrom(...'rock metal color n 1k / . _ - Normal GL preview 014 orm ü mask'.split(' '));
    const name = fc.array(word, { minLength: 1, maxLength: 6 }).map((words) => `${words.join('')}.png`);
    const property = fc.property(fc.uniqueArray(name, { minLength: 1, maxLength: 5 }), (names) => {
      const { sources, unused, problem } = assignMaps(filesOf(names));
      const accounted = (_, index) => sources.some(({ file }) => file === index) !== unused.has(index);
      return problem !== undefined || names.every(accounted);
    });
    fc.assert(property, { seed: 19, numRuns: 150 });
  });
});

describe('corrections', () => {
  const names = 'w_color.png w_rough.png w_arm.png w_x.png w_gloss.png';

  test.each([
    [{ height: 'w_x' }, 'colour=0 height=3 roughness=1 occlusion=2r metalness=2b'],
    [{ metalness: 'none', roughness: 'ARM' }, 'colour=0 roughness=2g occlusion=2r'],
    [{ roughness: 'gloss', occlusion: 'auto:invert' }, 'colour=0 roughness=-4 occlusion=-2r metalness=2b'],
    [{ height: 'rough:g:invert' }, 'colour=0 height=-1g roughness=-4 occlusion=2r metalness=2b'],
    [{ height: 'sand' }, 'The height is to come from "sand", and no file of the set is called so.'],
    [{ colour: 'auto:g' }, 'The colour has three channels, so none can be picked for it.'],
  ])('%o', (choices, expected) => expect(roles(names, choices)).toBe(expected));

  test('a name may hold colons', () => {
    expect(parseCorrection('12:30 b.png:A:Invert')).toEqual({ file: '12:30 b.png', channel: 'a', invert: true });
  });

  test('a file gives exactly the maps that the table shows for it', () => {
    const files = filesOf(names);
    const mapsFrom = (choices, index) =>
      assignMaps(files, choices).sources.flatMap(({ map, file, optional }) => (file === index && !optional ? map : []));
    for (const index of files.keys()) {
      for (const map of [...MAP_NAMES, undefined]) {
        const [first, ...others] = mapsFrom({}, index);
        const choices = withParts(files, {}, index, first, map ? [{ map }] : []);
        expect([index, new Set(mapsFrom(choices, index))]).toEqual([index, new Set(map ? [map, ...others] : others)]);
      }
    }
    const packed = withParts(files, {}, 3, undefined, ROLES.rma.parts);
    expect(roles(names, packed)).toBe('colour=0 roughness=3r occlusion=3b metalness=3g');
    expect(roles(files.toSpliced(3, 1), withoutFile(files, packed, 3))).toBe(roles(files.toSpliced(3, 1)));
  });
});
