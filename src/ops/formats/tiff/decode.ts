// TIFF. The image libraries misread floats, deep integers, Lab and planes without an error, so samples are read here.
import { fullScaleOf, type Raster } from '../../image/bitmap.ts';
import { textAt } from '../bytes.ts';
import { settleFloats } from '../floats.ts';
import { orient } from '../orient.ts';
import { CONVERTED_NOTE, type Reading, unpremultiply, withNote } from '../reading.ts';
import { assertHolds, damaged, unsupported } from '../refusals.ts';
import { fromGrey, fromLab, fromPalette, fromYCbCr, widen } from './colour-models.ts';
import { type Codec, CODECS } from './compression.ts';
import { numbersOf, TAGS, writeTiff } from './directory.ts';
import { type Layout, readLayout } from './layout.ts';
import { manageColour } from './manage-colour.ts';
import { readSamples, type Samples, type SampleType, sampleTypeOf } from './samples.ts';

type Model = 'min-is-white' | 'grey' | 'RGB' | 'palette' | 'CMYK' | 'YCbCr' | 'CIE Lab' | 'ICC Lab';
type PlatformDecoder = (tiff: Uint8Array, reading: Reading) => Promise<Raster>;

/** By the value of the Photometric tag: the model, and its number of samples. */
const MODELS: Record<number, [Model, 1 | 3 | 4] | undefined> = {
  0: ['min-is-white', 1],
  1: ['grey', 1],
  2: ['RGB', 3],
  3: ['palette', 1],
  5: ['CMYK', 4],
  6: ['YCbCr', 3],
  8: ['CIE Lab', 3],
  9: ['ICC Lab', 3],
};
const OTHER_MODELS: Record<number, string | undefined> = {
  4: 'a transparency mask as its picture',
  10: 'ITU Lab colour',
  32803: "a camera's colour filter array",
  32844: 'LogL colour',
  32845: 'LogLuv colour',
  34892: "a camera's linear raw data",
};
const OTHER_COMPRESSIONS: Record<number, string | undefined> = {
  32909: 'PixarLog',
  34661: 'JBIG',
  34712: 'JPEG 2000',
  34887: 'LERC',
  34925: 'LZMA',
  50000: 'Zstandard',
  50001: 'WebP',
  50002: 'JPEG XL',
};
const FAX_COMPRESSIONS = [2, 3, 4];
const JPEG_COMPRESSION = 7;
/** Values of the ExtraSamples tag. */
const UNSPECIFIED = 0;
const ASSOCIATED_ALPHA = 1;

function modelOf({ value, samples }: Layout): [Model, 1 | 3 | 4] {
  const code = value(TAGS.photometric, -1);
  if (code < 0) throw damaged('TIFF', 'it does not name its colour model');
  const model = MODELS[code];
  if (!model) throw unsupported('TIFF', OTHER_MODELS[code] ?? `photometric interpretation ${code}`);
  const [name, count] = model;
  if (samples < count) throw unsupported('TIFF', `${name} colour in only ${samples} of its ${count} channels`);
  if (name === 'CMYK' && value(TAGS.inkSet, 1) !== 1) throw unsupported('TIFF', 'inks other than CMYK');
  if (count === 1 && samples > 2 && value(TAGS.extraSamples, UNSPECIFIED) === UNSPECIFIED)
    throw unsupported('TIFF', `${samples} bands that are not marked as colours`);
  return model;
}

/** Fax and JPEG compression, and subsampled YCbCr, in the layouts that the platform's decoder is known to read correctly. */
async function decodeOnPlatform(
  layout: Layout,
  type: SampleType,
  reading: Reading,
  decode: PlatformDecoder,
): Promise<Raster> {
  const { width, height, blocks } = layout;
  const compression = layout.value(TAGS.compression, 1);
  const [model, count] = modelOf(layout);
  const isFax = FAX_COMPRESSIONS.includes(compression);
  const codec = CODECS[compression];
  if (!isFax && !codec && compression !== JPEG_COMPRESSION)
    throw unsupported('TIFF', `${OTHER_COMPRESSIONS[compression] ?? `type ${compression}`} compression`);
  const models: Model[] = isFax ? ['min-is-white', 'grey'] : ['grey', 'RGB', 'YCbCr', 'CMYK'];
  const fitsSamples = layout.samples === count || (model === 'RGB' && layout.samples === 4);
  if (
    !models.includes(model) ||
    type.format !== 'unsigned' ||
    type.bits !== (isFax ? 1 : 8) ||
    layout.planes > 1 ||
    !fitsSamples
  ) {
    const packing = codec ? '' : ` with ${isFax ? 'fax' : 'JPEG'} compression`;
    const planar = layout.planes > 1 ? 'planar ' : '';
    throw unsupported('TIFF', `${planar}${model} in ${layout.samples} channels of ${type.bits} bits${packing}`);
  }
  // A row of a fax, or a block of 64 pixels of a JPEG, takes at least one bit.
  const least = isFax ? Math.max(height / 8, (width * height) / 65536) : (width * height) / (codec?.ratio ?? 512);
  assertHolds(
    'TIFF',
    layout,
    least,
    blocks.reduce((sum, { length }) => sum + length, 0),
  );
  const isInk = model === 'CMYK' && reading === 'data';
  // The platform gets no tag that `withoutMetadata` would remove.
  const raster = await decode(writeTiff(layout.directory, blocks), isInk ? 'colour' : reading);
  return isInk ? withNote(raster, CONVERTED_NOTE) : raster;
}

async function fromInks(
  layout: Layout,
  samples: Samples,
  associated: boolean,
  decode: PlatformDecoder,
): Promise<Raster> {
  if (associated) throw unsupported('TIFF', 'CMYK with associated alpha');
  if (samples instanceof Float32Array) throw unsupported('TIFF', 'CMYK in signed, float or very deep samples');
  const colours = { width: layout.width, height: layout.height, samples, count: 4, stride: 5 } as const;
  return manageColour(colours, layout.directory.fields.get(TAGS.profile), (tiff) => decode(tiff, 'colour'));
}

async function decodeSamples(
  layout: Layout,
  type: SampleType,
  codec: Codec,
  reading: Reading,
  decode: PlatformDecoder,
): Promise<Raster> {
  const { width, height, directory } = layout;
  const [model, count] = modelOf(layout);
  const extra = layout.samples > count ? numbersOf(directory, TAGS.extraSamples).at(0) : UNSPECIFIED;
  const hasAlpha = layout.samples > count && (extra !== UNSPECIFIED || reading === 'data');
  const used = count + Number(hasAlpha);
  const stride = model === 'CMYK' ? 5 : 4;
  let samples = readSamples(layout, type, codec, used, stride);
  if (model !== 'palette') widen(samples, type.bits);
  const isLab = model === 'CIE Lab' || model === 'ICC Lab';
  if (isLab && extra === ASSOCIATED_ALPHA) throw unsupported('TIFF', 'Lab with associated alpha');
  if (model === 'palette') samples = fromPalette(samples, type.bits, numbersOf(directory, TAGS.palette));
  else if (count === 1) samples = fromGrey(samples, model === 'min-is-white');
  else if (isLab) samples = fromLab(samples, type, model === 'ICC Lab', numbersOf(directory, TAGS.whitePoint));
  else if (model === 'YCbCr')
    samples = fromYCbCr(
      samples,
      type,
      numbersOf(directory, TAGS.yCbCrCoefficients),
      numbersOf(directory, TAGS.referenceBlackWhite),
    );
  const full = fullScaleOf({ rgba: samples });
  if (!hasAlpha) for (let at = stride - 1; at < samples.length; at += stride) samples[at] = full;

  let raster: Raster = { width, height, rgba: samples };
  if (model === 'CMYK') raster = await fromInks(layout, samples, extra === ASSOCIATED_ALPHA, decode);
  else {
    if (extra === ASSOCIATED_ALPHA && reading === 'colour') unpremultiply(raster);
    if (samples instanceof Float32Array) raster = settleFloats({ width, height, rgba: samples }, reading);
    const profile = directory.fields.get(TAGS.profile);
    if (profile && reading === 'colour' && !isLab) {
      const isGrey = count === 1 && model !== 'palette' && textAt(profile.bytes, 16, 4) === 'GRAY';
      const colours = { width, height, samples, count: isGrey ? 1 : 3, stride } as const;
      raster = { ...raster, ...(await manageColour(colours, profile, (tiff) => decode(tiff, reading))) };
    }
  }
  if (reading === 'data' && (isLab || model === 'CMYK')) raster = withNote(raster, CONVERTED_NOTE);
  if (layout.samples > used)
    raster = withNote(
      raster,
      `Of its ${layout.samples} channels the first ${used} are read; the rest are not marked as transparency.`,
    );
  return orient(raster, layout.value(TAGS.orientation, 1));
}

export function decodeTiff(bytes: Uint8Array, reading: Reading, decode: PlatformDecoder): Promise<Raster> {
  const layout = readLayout(bytes);
  const type = sampleTypeOf(layout);
  const codec = CODECS[layout.value(TAGS.compression, 1)];
  const isSubsampled =
    modelOf(layout)[0] === 'YCbCr' && numbersOf(layout.directory, TAGS.yCbCrSubsampling).join() !== '1,1';
  return codec && !isSubsampled
    ? decodeSamples(layout, type, codec, reading, decode)
    : decodeOnPlatform(layout, type, reading, decode);
}
