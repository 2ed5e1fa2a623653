import { textAt } from '../bytes.ts';
import { assertHolds, assertPixelCount, cutOff, damaged, unsupported } from '../refusals.ts';

const LINE_FEED = 10;
const MAX_LINE = 1024;
/** EXIF orientations, by the order and directions of the axes in the line that gives the size. */
const ORIENTATIONS = ['-Y+X', '-Y-X', '+Y-X', '+Y+X', '+X-Y', '-X-Y', '-X+Y', '+X+Y'];
/** Rows of these widths may have each component in runs of its own. */
const RUN_WIDTHS = { min: 8, max: 32767 };
/** The old form of runs packs without bound, so a short file may have this many pixels. */
const FREE_PIXELS = 2048 ** 2;

export interface HdrHeader {
  /** As stored, before the `orientation` is applied. */
  width: number;
  height: number;
  orientation: number;
  xyz: boolean;
  /** The x and y of red, green, blue and white. */
  primaries?: number[];
  /** The lines that bear on the pixels. */
  variables: string[];
  sizeLine: string;
  /** From the first pixel to the end of the file. */
  data: Uint8Array;
}

export function readHdrHeader(bytes: Uint8Array): HdrHeader {
  let at = 0;
  const nextLine = (): string => {
    const start = at;
    at = bytes.indexOf(LINE_FEED, start) + 1;
    if (at === 0) throw cutOff('HDR');
    return textAt(bytes, start, Math.min(MAX_LINE, at - start)).trimEnd();
  };
  const variables: string[] = [];
  for (let line = nextLine(); line !== ''; line = nextLine())
    if (/^(FORMAT=|(PRIMARIES|EXPOSURE|COLORCORR|PIXASPECT)=[-+.\deE\s]+$)/.test(line)) variables.push(line);
  const valueOf = (name: string): string | undefined =>
    variables
      .findLast((line) => line.startsWith(name))
      ?.slice(name.length + 1)
      .trim();
  const format = valueOf('FORMAT') ?? '32-bit_rle_rgbe';
  if (!/^32-bit_rle_(rgb|xyz)e$/.test(format)) throw unsupported('HDR', `the format "${format.slice(0, 40)}"`);
  const sizeLine = nextLine();
  const size = /^([-+][XY]) +(\d+) +([-+][XY]) +(\d+)$/.exec(sizeLine);
  const orientation = size ? ORIENTATIONS.indexOf(size[1] + size[3]) + 1 : 0;
  if (!size || !orientation) throw damaged('HDR', 'its header gives no size');
  const height = Number(size[2]);
  const width = Number(size[4]);
  assertPixelCount(width, height);
  const data = bytes.subarray(at);
  assertHolds('HDR', { width, height }, Math.max(4 * height, (width * height - FREE_PIXELS) / 16), data.length);
  const primaries = valueOf('PRIMARIES')?.split(/\s+/).map(Number);
  return { width, height, orientation, xyz: format.endsWith('xyze'), primaries, variables, sizeLine, data };
}

function unpackComponents(data: Uint8Array, start: number, row: Uint8Array): number {
  let at = start;
  for (let c = 0; c < 4; c++) {
    for (let out = c; out < row.length;) {
      if (at + 1 >= data.length) throw cutOff('HDR');
      const code = data[at++];
      const count = code > 128 ? code - 128 : code;
      if (count === 0 || out - c + 4 * count > row.length) throw damaged('HDR', 'a run does not fit its row');
      for (let i = 0; i < count; i++, out += 4) row[out] = data[code > 128 ? at : at + i];
      at += code > 128 ? 1 : count;
    }
  }
  return at;
}

/** Whole pixels, among which 1, 1, 1, n repeats the one before. Such counts in a row are digits to the base 256. */
function unpackPixels(data: Uint8Array, start: number, row: Uint8Array): number {
  let at = start;
  for (let out = 0, unit = 1; out < row.length; at += 4) {
    if (at + 4 > data.length) throw cutOff('HDR');
    if (data[at] === 1 && data[at + 1] === 1 && data[at + 2] === 1) {
      const end = out + 4 * unit * data[at + 3];
      if (out === 0 || !(end <= row.length)) throw damaged('HDR', 'a run does not fit its row');
      for (; out < end; out++) row[out] = row[out - 4];
      unit *= 256;
    } else {
      for (let c = 0; c < 4; c++) row[out++] = data[at + c];
      unit = 1;
    }
  }
  return at;
}

/** Gives the length of the pixel data. `visit` gets each row as three mantissas and an exponent for each pixel. */
export function walkRows({ width, height, data }: HdrHeader, visit?: (row: Uint8Array, y: number) => void): number {
  const row = new Uint8Array(4 * width);
  const mayHaveRuns = width >= RUN_WIDTHS.min && width <= RUN_WIDTHS.max;
  let at = 0;
  for (let y = 0; y < height; y++) {
    if (mayHaveRuns && data[at] === 2 && data[at + 1] === 2 && data[at + 2] < 128) {
      if (256 * data[at + 2] + data[at + 3] !== width) throw damaged('HDR', `row ${y} has another width`);
      at = unpackComponents(data, at + 4, row);
    } else at = unpackPixels(data, at, row);
    if (at > data.length) throw cutOff('HDR');
    visit?.(row, y);
  }
  return at;
}
