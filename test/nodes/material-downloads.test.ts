// Real downloads from ambientCG and Poly Haven.
import { readdirSync, readFileSync } from 'node:fs';
import sharp from 'sharp';
import { beforeAll, describe, expect } from 'vitest';
import { readSet } from '../../src/nodes/sources/material/read-set.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { CONVENTIONS, filesIn, given, load, wrongMaps, zipped } from '../support/material-sets.ts';
import { shared, sharedTest } from '../support/shared.ts';

beforeAll(() => startBackend());

const AMBIENT_CG = {
  Color: ['colour', 'colour', 'colour'],
  NormalGL: ['normal', 'normal', 'normal'],
  Displacement: ['height'],
  Roughness: ['roughness'],
  AmbientOcclusion: ['occlusion'],
};
const POLY_HAVEN = {
  _diff_: AMBIENT_CG.Color,
  _nor_gl_: AMBIENT_CG.NormalGL,
  _disp_: ['height'],
  _arm_: ['occlusion', 'roughness', 'metalness'],
};

const filesOf = (name) =>
  Object.fromEntries(
    readdirSync(shared('materials', name)).map((file) => [
      `${name}/${file}`,
      readFileSync(shared('materials', name, file)),
    ]),
  );

/** The levels of a square at the top left of each map, as sharp reads them. */
async function levelsOf(files, side) {
  const maps = {};
  for (const [path, bytes] of Object.entries(files)) {
    const [, channels] = Object.entries({ ...AMBIENT_CG, ...POLY_HAVEN }).find(([part]) => path.includes(part));
    for (const [channel, map] of channels.entries()) {
      const square = sharp(bytes, { ignoreIcc: map !== 'colour' }).extract({
        left: 0,
        top: 0,
        width: side,
        height: side,
      });
      (maps[map] ??= []).push(new Uint8Array(await square.extractChannel(channel).raw().toBuffer()));
    }
  }
  return maps;
}

describe.each(['Rock015', 'Tiles088', 'castle_brick_broken_06', 'coast_sand_rocks_02'])('%s', (name) => {
  sharedTest('loads with no correction, as a folder and as a zip', async () => {
    const files = filesOf(name);
    const expected = await levelsOf(files, 1024);
    const { set, maps, warnings, tiles } = await load(files);
    expect([set.name, warnings, wrongMaps(maps, expected)]).toEqual([name, [], []]);
    // From the bricks' right edge to their left, normals and ARM step 1.3 times as far as anywhere within.
    expect(tiles).toBe(name.startsWith('castle') ? 'y' : true);
    expect(Object.keys(maps).sort()).toEqual(Object.keys(expected).sort());
    expect((await readSet(given(zipped(files)))).params).toEqual(set.params);
  });

  sharedTest('loads alike when a part of it is renamed and repacked in each convention', async () => {
    const maps = await levelsOf(filesOf(name), 160);
    for (const convention of Object.keys(CONVENTIONS)) {
      const loaded = await load(zipped(await filesIn(convention, { maps })));
      expect([convention, loaded.warnings, wrongMaps(loaded.maps, maps)]).toEqual([convention, [], []]);
    }
  });
});
