// How a filter treats the borders of an image that may come from a file.
import type { RunContext } from '../../graph-runtime/node-api/define.ts';
import { choice, type ChoiceParam } from '../../graph-runtime/node-api/params.ts';
import { detectTiling } from '../../ops/image/detect-tiling.ts';
import type { Image } from '../../ops/values.ts';

type Borders = 'auto' | 'marked' | 'wrap' | 'mirror';

const JOINS = { true: 'on all sides', x: 'left to right', y: 'top to bottom', false: '' };

export function borders(): ChoiceParam<Borders> {
  return choice({
    label: 'Borders',
    help: 'Auto wraps around where the image tiles, or where its opposite borders join, and mirrors elsewhere. As marked wraps only where the image was made to tile.',
    options: { auto: 'Auto', marked: 'As marked', wrap: 'Wrap', mirror: 'Mirror' },
    default: 'auto',
  });
}

export async function withBorders(image: Image, mode: Borders, context: Pick<RunContext, 'note'>): Promise<Image> {
  if (mode === 'marked') return image;
  if (mode !== 'auto') return { ...image, tiles: mode === 'wrap' };
  const tiles = await detectTiling(image);
  if (tiles !== image.tiles) context.note(`The image joins ${JOINS[`${tiles}`]}, so it is treated as tiling.`);
  return { ...image, tiles };
}
