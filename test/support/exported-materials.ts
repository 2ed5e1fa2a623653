// Draws materials, and reads what is exported of them without the product's own readers.
import * as tf from '@tensorflow/tfjs-core';
import { decode } from 'fast-png';
import { validateBytes } from 'gltf-validator';
import { nativePngEncoder } from '../../src/cli/material-files.ts';
import { namedChannels } from '../../src/ops/image/channels.ts';
import { withMaterialEncoder } from '../../src/ops/materials/export/encode-material.ts';
import { MATERIAL_MAPS } from '../../src/ops/materials/maps.ts';

/** Each map is a function from a pixel's column, row and channel to its value. */
export function drawMaterial(width, height, maps) {
  const names = Object.keys(MATERIAL_MAPS).filter((name) => maps[name]);
  const channels = names.flatMap((name) => namedChannels(MATERIAL_MAPS[name].role, MATERIAL_MAPS[name].channels, name));
  const values = [];
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      for (const name of names) for (let c = 0; c < MATERIAL_MAPS[name].channels; c++) values.push(maps[name](x, y, c));
  return { pixels: tf.tensor4d(values, [1, height, width, channels.length]), channels, tiles: true };
}

/** A map of scattered levels of this many bits. */
export const scattered =
  (seed, bits = 8) =>
  (x, y, c) =>
    ((Math.imul(x * 7919 + y * 104729 + c * 1299709 + seed, 0x9e3779b1) >>> 9) % 2 ** bits) / (2 ** bits - 1);

export function exported(image, part, options = {}) {
  const all = { name: 'wall', bitDepth: 'auto', encode: nativePngEncoder, ...options };
  return withMaterialEncoder(image, all, ({ file }) => file(part));
}

/** `at` gives a value in 0..1. */
export function readPng(bytes) {
  const { width, height, channels, depth, data } = decode(bytes);
  const at = (x, y, c = 0) => data[(y * width + x) * channels + c] / (2 ** depth - 1);
  return { width, height, channels, depth, data, at };
}

/** The codes of what Khronos's validator finds at the level of an error or a warning. `files` serve a .gltf's URIs. */
export async function gltfProblems(bytes, files = {}) {
  const externalResourceFunction = async (uri) => files[decodeURIComponent(uri)];
  const { issues } = await validateBytes(new Uint8Array(bytes), { externalResourceFunction });
  return issues.messages.filter(({ severity }) => severity < 2).map(({ code }) => code);
}
