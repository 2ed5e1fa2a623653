// One picture, saved in every way that people bring.
import { crc32, deflateSync } from 'node:zlib';
import { encode } from 'fast-png';
import sharp from 'sharp';

export const [WIDTH, HEIGHT] = [21, 14];

/** Smooth, so that lossy codecs keep it, and different under every turn and flip. */
const colourAt = (x, y) => [0.25 + x / 40, 0.3 + y / 32, 0.6 - (x + 2 * y) / 170];
const pixels = (each) =>
  Array.from({ length: WIDTH * HEIGHT }, (_, i) => each(colourAt(i % WIDTH, Math.floor(i / WIDTH)), i)).flat();
const levels = (values, full) => values.map((value) => Math.round(value * full));

const COLOUR = pixels((rgb) => rgb);
const GREY = pixels(([red]) => [red, red, red]);
const HALF_CLEAR = pixels((_, i) => (i % WIDTH < 10 ? 128 / 255 : 1));

const source = (values = COLOUR, channels = 3) =>
  sharp(Uint8Array.from(levels(values, 255)), { raw: { width: WIDTH, height: HEIGHT, channels } });
const deepPng = (values, channels) =>
  encode({ width: WIDTH, height: HEIGHT, depth: 16, channels, data: Uint16Array.from(levels(values, 65535)) });
const withAlpha = () =>
  source(
    pixels((rgb, i) => [...rgb, HALF_CLEAR[i]]),
    4,
  );
const BEST = { quality: 100, chromaSubsampling: '4:4:4' };

/** Stored so that a reader who heeds the EXIF orientation sees the picture upright. */
function oriented(orientation) {
  const [width, height] = orientation > 4 ? [HEIGHT, WIDTH] : [WIDTH, HEIGHT];
  const stored = Array.from({ length: width * height }, (_, i) => {
    const [column, row] = [i % width, Math.floor(i / width)];
    const [x, y] = orientation > 4 ? [row, column] : [column, row];
    return colourAt(
      [2, 3, 6, 7].includes(orientation) ? WIDTH - 1 - x : x,
      [3, 4, 7, 8].includes(orientation) ? HEIGHT - 1 - y : y,
    );
  });
  return sharp(Uint8Array.from(levels(stored.flat(), 255)), { raw: { width, height, channels: 3 } })
    .withMetadata({ orientation })
    .jpeg(BEST);
}

/** `rows` gives each row's bytes, from the top. */
export function bmp({ depth, rows, packing = 0, extra = [], topDown = false }) {
  const padded = rows.map((row) => (packing === 1 ? row : [...row, 0, 0, 0].slice(0, 4 * Math.ceil(row.length / 4))));
  const start = 54 + 4 * extra.length;
  const fields = [
    0,
    0,
    start,
    40,
    WIDTH,
    topDown ? -HEIGHT : HEIGHT,
    1 | (depth << 16),
    packing,
    0,
    0,
    0,
    0,
    0,
    ...extra,
  ];
  return Buffer.concat([
    Buffer.from('BM'),
    Buffer.from(Int32Array.from(fields).buffer),
    Buffer.from((topDown ? padded : padded.toReversed()).flat()),
  ]);
}
const rowsOf = (each) =>
  Array.from({ length: HEIGHT }, (_, y) =>
    Array.from({ length: WIDTH }, (_, x) => each(levels(colourAt(x, y), 255))).flat(),
  );
const GREYS = Array.from({ length: 256 }, (_, i) => i * 0x010101);

const pnm = (kind, top, body) =>
  Buffer.concat([Buffer.from(`P${kind}\n# a comment\n${WIDTH} ${HEIGHT}\n${top}\n`), Buffer.from(body)]);
const reds = pixels(([red]) => red);

async function withChunk(png, type, data) {
  const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
  const word = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();
  const whole = await png.toBuffer();
  return Buffer.concat([whole.subarray(0, 33), word(data.length), body, word(crc32(body)), whole.subarray(33)]);
}

const EXACT = 0.51 / 255;
/** Inks cannot give all the colours of a screen. */
const PRINT = 0.1;
const DEEP = 1 / 65535;

/** Name, file, the largest error, and the colours and the alpha to expect. */
const KINDS = [
  ['PNG', source().png(), EXACT],
  ['PNG, palette', source().png({ palette: true, dither: 0 }), 0.03],
  ['PNG, grey', source(GREY).toColourspace('b-w').png(), EXACT, GREY],
  ['PNG, alpha', withAlpha().png(), 3 / 255, COLOUR, HALF_CLEAR],
  ['PNG, 16 bit', deepPng(COLOUR, 3), DEEP],
  [
    'PNG, 16 bit grey with alpha',
    deepPng(
      pixels(([red], i) => [red, HALF_CLEAR[i]]),
      2,
    ),
    DEEP,
    GREY,
    HALF_CLEAR,
  ],
  ['PNG, interlaced', source().png({ progressive: true }), EXACT],
  ['PNG, with a gamma chunk', withChunk(source().png(), 'gAMA', [0, 1, 0x86, 0xa0]), EXACT],
  ['PNG, Display P3', source().withIccProfile('p3').png(), 2.5 / 255],
  ['PNG, 16 bit Display P3', source().withIccProfile('p3').toColourspace('rgb16').png(), 2.5 / 255],
  ['JPEG, progressive', source().jpeg({ ...BEST, progressive: true }), 0.02],
  ['JPEG, grey', source(GREY).toColourspace('b-w').jpeg(BEST), 0.02, GREY],
  ['JPEG, CMYK', source().toColourspace('cmyk').jpeg(BEST), PRINT],
  ['JPEG, CMYK with a profile', source().withIccProfile('cmyk').toColourspace('cmyk').jpeg(BEST), PRINT],
  ['JPEG, Display P3', source().withIccProfile('p3').jpeg(BEST), 0.02],
  ...[1, 2, 3, 4, 5, 6, 7, 8].map((orientation) => [`JPEG, orientation ${orientation}`, oriented(orientation), 0.02]),
  ['WebP, lossless with alpha', withAlpha().webp({ lossless: true }), 3 / 255, COLOUR, HALF_CLEAR],
  ['WebP', source().webp({ quality: 100 }), 0.04],
  ['AVIF', source().avif({ ...BEST, effort: 0 }), 0.02],
  ['GIF', source().gif({ dither: 0 }), 0.03],
  ['BMP', bmp({ depth: 24, rows: rowsOf((rgb) => rgb.toReversed()) }), EXACT],
  [
    'BMP, masks, top down',
    bmp({ depth: 32, packing: 3, extra: [0xff, 0xff00, 0xff0000], topDown: true, rows: rowsOf((rgb) => [...rgb, 0]) }),
    EXACT,
  ],
  ['BMP, palette', bmp({ depth: 8, extra: GREYS, rows: rowsOf(([red]) => red) }), EXACT, GREY],
  [
    'BMP, runs',
    bmp({
      depth: 8,
      packing: 1,
      extra: GREYS,
      rows: rowsOf(([red]) => red).map(([first, ...rest]) => [1, first, 0, rest.length, ...rest, 0, 0]),
    }),
    EXACT,
    GREY,
  ],
  ['TIFF, LZW', source().tiff({ compression: 'lzw' }), EXACT],
  ['TIFF, 16 bit', sharp(deepPng(COLOUR, 3)).toColourspace('rgb16').tiff({ compression: 'deflate' }), DEEP],
  [
    'TIFF, tiled Display P3',
    source().withIccProfile('p3').tiff({ compression: 'none', tile: true, tileWidth: 16, tileHeight: 16 }),
    2.5 / 255,
  ],
  ['PPM', pnm(6, 255, levels(COLOUR, 255)), EXACT],
  ['PPM, text', pnm(3, 1000, `${levels(COLOUR, 1000).join(' \r\n')}\n`), 0.6 / 1000],
  ['PGM', pnm(5, 255, levels(reds, 255)), EXACT, GREY],
  [
    'PGM, 16 bit',
    pnm(
      5,
      65535,
      levels(reds, 65535).flatMap((level) => [level >> 8, level & 255]),
    ),
    DEEP,
    GREY,
  ],
];

export const IMAGE_FILES = await Promise.all(
  KINDS.map(async ([name, file, tolerance, colours = COLOUR, alpha]) => ({
    name,
    bytes: Buffer.from(await (file.toBuffer?.() ?? file)),
    tolerance,
    colours,
    alpha,
  })),
);

export const fileCalled = (name) => IMAGE_FILES.find((file) => file.name === name).bytes;
export const largestError = (actual, expected) =>
  actual.length === expected.length ? Math.max(...expected.map((value, i) => Math.abs(value - actual[i]))) : Infinity;

const hugePng = Buffer.from(fileCalled('PNG'));
for (const at of [16, 20]) hugePng.writeUInt32BE(60_000, at);

/** Files that must be refused, and what the message must say. */
export const BAD_FILES = [
  ['HEIC', Buffer.from('\0\0\0\x18ftypheic\0\0\0\0mif1heic', 'latin1'), /HEIC photo/],
  ['text', Buffer.from('BM is how this note starts, and it is no picture'), /not an image/],
  ['SVG', Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'), /not an image/],
  ['an empty file', Buffer.alloc(0), /empty/],
  ['too many pixels', hugePng, /60000×60000 px.*150 million/],
  ['too many pixels in a PGM', Buffer.from('P5 99999 99999 255 '), /150 million/],
  ['an archive', deflateSync('abc'), /not an image/],
  ...['PNG', 'JPEG, progressive', 'WebP', 'AVIF', 'GIF', 'BMP', 'TIFF, LZW', 'PPM'].map((name) => [
    `a cut-off ${name}`,
    fileCalled(name).subarray(0, Math.floor(0.9 * fileCalled(name).length)),
    /cut off/,
  ]),
];
