import { readFileSync } from 'node:fs';
import { encode } from 'fast-png';

export const SAMPLE_MODEL = readFileSync('src/nodes/sources/sample.texloom-model.json', 'utf8');

/** Three models of 4 channels and 8 units, laid out as Distill's are. */
export function distillFile() {
  const layer = ([rows, outputs]) => {
    const [width, height] = [(2 * outputs) / 4, 2 * rows];
    const data = Uint8Array.from({ length: width * height * 4 }, (_, i) => i % 251);
    const png = Buffer.from(encode({ width, height, data })).toString('base64');
    return { scale: 0.5, shape: [rows, outputs], layout: [2, 2], data: `data:image/PNG;base64,${png}` };
  };
  return { model_names: ['first', 'second', 'third'], layers: [layer([17, 8]), layer([9, 4])] };
}

export const meanColourOf = (rgb) =>
  [0, 1, 2].map((c) => rgb.reduce((sum, value, i) => sum + (i % 3 === c ? value : 0), 0) / (rgb.length / 3));
