import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { decodeFrames, decodeImage } from '../../src/cli/decode-image.ts';
import { InputError } from '../../src/ops/errors.ts';
import { withoutMetadata } from '../../src/ops/formats/metadata.ts';
import { fileCalled, IMAGE_FILES } from '../support/image-files.ts';
import { tiff } from '../support/tiff-writer.ts';

const SECRET = Buffer.from('SECRET');
const XMP = '<x:xmpmeta xmlns:x="adobe:ns:meta/">SECRET</x:xmpmeta>';
const fixture = (name) => readFileSync(`test/fixtures/${name}`);
const insert = (file, at, ...parts) =>
  Buffer.concat([file.subarray(0, at), ...parts.map((part) => Buffer.from(part, 'latin1')), file.subarray(at)]);
const word = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();
const segment = (marker, text) =>
  Buffer.concat([Buffer.of(0xff, marker, 0, text.length + 2), Buffer.from(text, 'latin1')]);
const chunk = (text) => Buffer.concat([word(text.length - 4), Buffer.from(text), word(crc32(text))]);

const tagged = (image) =>
  image.withExif({ IFD0: { Artist: 'SECRET' }, IFD3: { GPSLatitude: '12/1 20/1 44/1' } }).withXmp(XMP);
const photo = () => tagged(sharp(fileCalled('PNG, alpha')).withMetadata({ orientation: 6 }).withIccProfile('p3'));
const clip = () => sharp([fileCalled('PNG'), fileCalled('PNG, grey')], { join: { animated: true } });
const progressive = fileCalled('JPEG, progressive');
const gif = await clip()
  .gif({ delay: [50, 120] })
  .toBuffer();
const tga = Buffer.from(fixture('cases/clean.tga'));
tga[0] = SECRET.length;
const TURNED = {
  JPEG: await photo().jpeg().toBuffer(),
  PNG: await photo().png().toBuffer(),
  WebP: await photo().webp().toBuffer(),
  AVIF: await photo().avif({ effort: 0 }).toBuffer(),
  TIFF: await photo().tiff({ compression: 'lzw' }).toBuffer(),
};

const FILES = Object.entries({
  ...TURNED,
  'a JPEG with a position': fixture('cases/gps.jpg'),
  'a JPEG with a comment, IPTC, MPF and a JFIF thumbnail': insert(
    progressive,
    2,
    segment(0xe0, 'JFIF\0\x01\x01\0\0\x01\0\x01\x02\x01SECRET'),
    segment(0xfe, 'SECRET'),
    segment(0xed, 'Photoshop 3.0\0SECRET'),
    segment(0xe2, 'MPF\0SECRET'),
  ),
  'a JPEG with a comment between its scans': insert(
    progressive,
    progressive.lastIndexOf(Buffer.of(0xff, 0xda)),
    segment(0xfe, 'SECRET'),
  ),
  'a JPEG with another after it': Buffer.concat([progressive, TURNED.JPEG]),
  'a PNG with text and private chunks': insert(
    fileCalled('PNG'),
    33,
    ...['tEXtAuthor\0SECRET', 'prVtSECRET', 'tIMESECRET!'].map(chunk),
  ),
  'a PNG with a graph': fixture('picture-1.png'),
  'an animated WebP': await tagged(clip())
    .webp({ delay: [50, 120] })
    .toBuffer(),
  'an animated GIF': insert(gif, gif.length - 1, '!\xfe\x06SECRET\0', '!\xff\x0bXMP DataXMP\x06SECRET\0'),
  'a TIFF with an artist': tiff({
    width: 3,
    height: 2,
    sample: (x, y, c) => x + y + c,
    tags: { 315: SECRET, 700: Buffer.from(XMP) },
  }),
  'a TIFF with JPEG tiles and smaller copies': await tagged(sharp('test/fixtures/stones.png'))
    .tiff({ pyramid: true, tile: true, tileWidth: 32, tileHeight: 32 })
    .toBuffer(),
  'a TGA with an id': insert(tga, 18, SECRET),
  'an HDR with a comment': insert(fixture('cases/clean.hdr'), 11, '# SECRET\n'),
  'an EXR with an owner': fixture('exr/tiled-dwaa.exr'),
  'an EXR with mipmaps': fixture('exr/tiled-zip.exr'),
  'an EXR with ripmaps': fixture('exr/tiled-rle.exr'),
});

/** Typed arrays compare slowly element by element. */
const comparable = ({ rgba, ...rest }) => ({
  ...rest,
  rgba: Buffer.from(rgba.buffer, rgba.byteOffset, rgba.byteLength).toString('base64'),
});

async function contents(bytes) {
  const { frames, rate } = await decodeFrames(bytes);
  return { rate, frames: frames.map(comparable), data: comparable(await decodeImage(bytes, 'data')) };
}

test.each([...FILES, ...IMAGE_FILES.map(({ name, bytes }) => [name, bytes])])(
  '%s loses its metadata and trailing bytes, and keeps its pixels',
  async (_, file) => {
    const expected = await contents(file);
    for (const given of [file, Buffer.concat([file, Buffer.from('\nSECRET SECRET')])]) {
      const bare = withoutMetadata(given);
      expect(Buffer.from(bare).toString('latin1')).not.toMatch(/SECRET|Exif|EXIF|eXIf|xmpmeta|texloom|[tiz][ET]Xt/);
      expect(withoutMetadata(bare)).toBe(bare);
      expect(await contents(bare)).toEqual(expected);
    }
  },
);

test.each(Object.entries(TURNED))('a %s keeps its profile and orientation, without EXIF', async (_, file) => {
  const bare = withoutMetadata(file);
  const before = await sharp(file).metadata();
  const after = await sharp(bare).metadata();
  expect([before.icc.length > 0, after.icc, after.exif, after.xmp]).toEqual([true, before.icc, undefined, undefined]);
  const upright = await sharp(file).autoOrient().ensureAlpha().raw().toBuffer();
  expect(comparable(await decodeImage(bare))).toEqual(comparable({ width: 14, height: 21, rgba: upright }));
});

test('an animation keeps its frames and delays', async () => {
  for (const [, file] of FILES.filter(([name]) => name.includes('animated')))
    expect(await sharp(withoutMetadata(file)).metadata()).toMatchObject({ pages: 2, delay: [50, 120], loop: 0 });
});

test('a file with nothing to remove, and what is no image, come back as the same array', () => {
  const model = fixture('sine-1.json');
  const others = [model, Buffer.from(`{\n    "ab": ${model}}`, 'utf16le'), Buffer.alloc(0)];
  const images = ['PNG', 'JPEG, progressive', 'WebP', 'AVIF', 'GIF'].map(fileCalled);
  for (const file of [...others, ...images, fixture('cases/float32.tif')]) expect(withoutMetadata(file)).toBe(file);
});

test.each(FILES.filter(([name]) => !name.includes('after it')))('%s is refused if it is cut off', (_, file) =>
  expect(() => withoutMetadata(file.subarray(0, file.length >> 1))).toThrow(InputError),
);
