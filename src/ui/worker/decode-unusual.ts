// Decodes 16-bit PNG, CMYK and some TIFFs with libvips, as the command line does. It is large, so it loads on demand.
import Vips from 'wasm-vips';
import { InputError } from '../../ops/errors.ts';
import type { Reading } from '../../ops/formats/reading.ts';
import { assertPixelCount } from '../../ops/formats/refusals.ts';
import type { Raster } from '../../ops/image/bitmap.ts';

let loading: Promise<typeof Vips> | undefined;

function library(): Promise<typeof Vips> {
  const preRun = (module: { ENV: Record<string, string> }): void => void (module.ENV.VIPS_CONCURRENCY = '1');
  return (loading ??= Vips({ dynamicLibraries: [], preRun, printErr: () => undefined }).catch((cause: unknown) => {
    loading = undefined;
    throw new InputError(
      'The reader for this kind of file could not be loaded. It needs a connection the first time.',
      { cause },
    );
  }));
}

export async function decodeUnusual(bytes: Uint8Array, reading: Reading): Promise<Raster> {
  const vips = await library();
  const images: Vips.Image[] = [];
  const track = (image: Vips.Image): Vips.Image => images[images.push(image) - 1];
  vips.Cache.max(0);
  try {
    let image = track(vips.Image.newFromBuffer(bytes, '', { fail_on: 'error' }));
    assertPixelCount(image.width, image.height);
    const deep = image.format !== 'uchar';
    image = track(image.autorot());
    if ((reading === 'colour' && image.getTypeof('icc-profile-data')) || image.interpretation === 'cmyk')
      image = track(
        image.iccTransform('srgb', {
          embedded: true,
          intent: 'perceptual',
          depth: deep ? 16 : 8,
          // These settings come closest to the command line's colours.
          ...(image.interpretation === 'cmyk' && {
            input_profile: 'cmyk',
            intent: 'relative',
            black_point_compensation: true,
          }),
        }),
      );
    image = track(image.colourspace(deep ? 'rgb16' : 'srgb'));
    image = track(image.bands < 4 ? image.bandjoin(deep ? 65535 : 255) : image.extractBand(0, { n: 4 }));
    const rgba = track(image.cast(deep ? 'ushort' : 'uchar')).writeToMemory() as Uint8Array | Uint16Array;
    return { width: image.width, height: image.height, rgba };
  } finally {
    for (const image of images) image.delete();
  }
}
