// A trial's table and pictures on one sheet, in light colours whatever the theme.
import type { Snapshot } from '../worker/snapshot.ts';
import {
  caseName,
  cellKey,
  COLUMNS,
  doneCell,
  madeBy,
  meanText,
  numberText,
  summariesOf,
  type Trial,
  type TrialResults,
  winsText,
} from './trial.ts';

const MARGIN = 24;
const GAP = 6;
const LINE = 18;
const NAME_WIDTH = 400;
const COLUMN_WIDTH = 140;
const SIDES = { least: 128, most: 256 };
const TARGET_WIDTH = 1700;
/** Safari draws on no larger canvas. */
const MAX_PIXELS = 16e6;
const COLOURS = { paper: '#ffffff', empty: '#e9eaee', text: '#1c1e24', muted: '#5d6270' };

type Context = OffscreenCanvasRenderingContext2D;

function write(context: Context, text: string, [x, y, width]: number[], style?: 'bold' | 'muted'): void {
  context.font = `${style === 'bold' ? 600 : 400} 13px system-ui, sans-serif`;
  context.fillStyle = style === 'muted' ? COLOURS.muted : COLOURS.text;
  const letters = [...text].slice(0, 400);
  let shown = text;
  while (letters.length > 0 && context.measureText(shown).width > width) {
    letters.pop();
    shown = `${letters.join('')}…`;
  }
  context.fillText(shown, x, y + 13);
}

/** At its own size if that fits. */
async function paint(context: Context, snapshot: Snapshot | undefined, [x, y, side]: number[]): Promise<void> {
  context.fillStyle = COLOURS.empty;
  context.fillRect(x, y, side, side);
  if (!snapshot) return;
  const bitmap = await createImageBitmap(new Blob([snapshot.picture as BlobPart]));
  const zoom = Math.min(1, side / Math.max(bitmap.width, bitmap.height));
  const [width, height] = [bitmap.width, bitmap.height].map((length) => Math.round(zoom * length));
  context.drawImage(bitmap, x + ((side - width) >> 1), y + ((side - height) >> 1), width, height);
  bitmap.close();
}

function drawTable(context: Context, trial: Trial, results: TrialResults, top: number): void {
  const rowTop = (variant: number): number => top + LINE + GAP + variant * (2 * LINE + GAP);
  trial.variants.forEach(({ name }, variant) => {
    write(context, name, [MARGIN, rowTop(variant), NAME_WIDTH - GAP], 'bold');
    write(context, madeBy(trial, results, variant), [MARGIN, rowTop(variant) + LINE, NAME_WIDTH - GAP], 'muted');
  });
  summariesOf(trial, results).forEach((summaries, column) => {
    const { name, label } = COLUMNS[column];
    const left = MARGIN + NAME_WIDTH + column * COLUMN_WIDTH;
    write(context, label, [left, top, COLUMN_WIDTH], 'muted');
    summaries.forEach((summary, variant) => {
      write(context, meanText(name, summary), [left, rowTop(variant), COLUMN_WIDTH]);
      write(context, winsText(summary), [left, rowTop(variant) + LINE, COLUMN_WIDTH], 'muted');
    });
  });
}

/** `heading` is a title, and lines under it. */
export async function trialPng(trial: Trial, results: TrialResults, heading: string[]): Promise<Uint8Array> {
  const { variants, cases } = trial;
  const sides = [...results.cells.values()].flatMap((cell) =>
    'snapshot' in cell ? [cell.snapshot.width, cell.snapshot.height] : [],
  );
  const side = Math.min(SIDES.most, Math.max(SIDES.least, ...sides));
  const card = { width: (variants.length + 1) * (side + GAP) - GAP + MARGIN, height: side + 3 * LINE + GAP + MARGIN };
  const columns = Math.max(1, Math.min(cases.length, Math.floor(TARGET_WIDTH / card.width)));
  const tableTop = MARGIN + heading.length * LINE + 2 * GAP;
  const cardsTop = tableTop + LINE + GAP + variants.length * (2 * LINE + GAP) + MARGIN;
  const width = MARGIN + Math.max(columns * card.width, NAME_WIDTH + COLUMNS.length * COLUMN_WIDTH + MARGIN);
  const height = cardsTop + Math.ceil(cases.length / columns) * card.height;
  const zoom = Math.min(1, Math.sqrt(MAX_PIXELS / (width * height)));
  const canvas = new OffscreenCanvas(Math.floor(zoom * width), Math.floor(zoom * height));
  const context = canvas.getContext('2d');
  if (!context) throw new Error('This browser cannot draw so large a sheet.');
  context.scale(zoom, zoom);
  context.imageSmoothingQuality = 'high';
  context.fillStyle = COLOURS.paper;
  context.fillRect(0, 0, width, height);
  heading.forEach((line, i) =>
    write(context, line, [MARGIN, MARGIN + i * LINE, width - 2 * MARGIN], i ? 'muted' : 'bold'),
  );
  drawTable(context, trial, results, tableTop);
  for (const [i, one] of cases.entries()) {
    const left = MARGIN + (i % columns) * card.width;
    const top = cardsTop + Math.floor(i / columns) * card.height + LINE + GAP;
    write(context, caseName(one), [left, top - LINE - GAP, card.width - MARGIN], 'bold');
    await paint(context, results.exemplars.get(one.photo.key), [left, top, side]);
    write(context, 'Exemplar', [left, top + side + 2, side], 'muted');
    for (const [variant, { name }] of variants.entries()) {
      const x = left + (variant + 1) * (side + GAP);
      const cell = results.cells.get(cellKey(variant, one));
      const done = doneCell(cell);
      await paint(context, done?.snapshot, [x, top, side]);
      const figure = done ? `distance ${numberText('distance', done.measures.distance)}` : cell ? 'failed' : 'not run';
      write(context, name, [x, top + side + 2, side]);
      write(context, figure, [x, top + side + LINE, side], 'muted');
    }
  }
  return new Uint8Array(await (await canvas.convertToBlob({ type: 'image/png' })).arrayBuffer());
}
