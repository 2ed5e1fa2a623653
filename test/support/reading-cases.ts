import { readFileSync } from 'node:fs';
import sharp from 'sharp';

export const caseFile = (name) => readFileSync(`test/fixtures/cases/${name}`);

const levelsOf = async (name) => [
  ...(await sharp(caseFile(name)).toColourspace('srgb').ensureAlpha().raw().toBuffer()),
];
const clean = await levelsOf('clean.png');
const grey = await levelsOf('clean-grey.png');
const ramp = await levelsOf('height-in-alpha.png');
const normals = await levelsOf('normal-gamma-1.png');
const flat = (level) => normals.map((_, i) => (i % 4 < 2 ? level : 255));

/** A file, whether it is read as data, the RGBA levels that it must give, and the largest error. */
export const READING_CASES = [
  ['float32-grey.tif', false, grey, 0],
  ['float32-grey.tif', true, grey, 0],
  ['float32.tif', false, clean, 0],
  ['float16.tif', false, clean, 0],
  ['uint32.tif', false, clean, 0],
  ['lab.tif', false, clean, 2],
  ['planar-grey-alpha.tif', false, grey, 0],
  ['clean.tga', false, clean, 0],
  ['clean.hdr', false, clean, 1],
  ['clean.exr', false, clean, 0],
  ['normal-linear-profile.png', false, flat(188), 0],
  ['normal-linear-profile.png', true, flat(128), 0],
  ['normal-gamma-1.png', false, flat(128), 0],
  ['normal-gamma-1.png', true, flat(128), 0],
  ['height-in-alpha.png', true, clean.map((level, i) => (i % 4 < 3 ? level : ramp[i])), 0],
  ['stones-holes.png', true, await levelsOf('stones-holes.png'), 0],
].map(([name, asData, levels, tolerance]) => ({ name, bytes: caseFile(name), asData, levels, tolerance }));
