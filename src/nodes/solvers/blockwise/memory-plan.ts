// Decides, for one level of a run, how its loss and its optimizer fit in a given amount of memory.
import type { ObjectiveNode } from '../../../graph-runtime/node-api/objective.ts';
import { usableMemory } from '../../../ops/backends/memory.ts';
import { areaOf, type Block, chooseBlocks, FORWARD_SHARE, smallestBlock } from '../../../ops/blocks/layout.ts';
import { formatBytes, InputError } from '../../../ops/errors.ts';
import type { Size } from '../../../ops/image/bitmap.ts';
import { zoomedSize } from '../../../ops/image/tensors.ts';
import { FULL_HISTORY, lbfgsVectors } from '../../../ops/optimizers/lbfgs.ts';
import type { PixelOptions } from '../../../ops/optimizers/pixel-run.ts';
import { isLossNode, type LossGraph, type Picture } from './loss-graph.ts';
import { networksFootprint, type SplitLoss, splitLoss, type Sweep } from './split-loss.ts';

export interface BlockPlan {
  zoom: number;
  split: SplitLoss;
  blocks: Map<Sweep, Block[]>;
  /** The terms that need whole pictures, by the zoom at which those fit. */
  unsplit: { zoom: number; nodes: ObjectiveNode[] }[];
}

export interface LevelPlan {
  size: Size;
  history: number;
  /** Whether a checkpoint holds the optimizer's state. Otherwise it holds only the picture. */
  savesState: boolean;
  /** Undefined if the loss is computed whole. */
  blockwise?: BlockPlan;
  /** At the peak. */
  bytes: number;
}

export interface MemorySettings {
  method: PixelOptions['method'];
  /** In GB. */
  memory: number | 'auto';
  hasHold: boolean;
}

/** What a run that does not fit whole keeps within, unless told otherwise or unless its vectors alone need more. */
export const DEFAULT_BUDGET = 1.6e9;
/** The optimizer's share of a budget. */
const STATE_SHARE = 0.4;
/** With a shorter history than this, the memory that checkpoints would take is better spent on more pairs. */
const LEAST_SAVED_HISTORY = 3;
/** What features keep without their gradient, as a share of their footprint. */
const CONSTANT_SHARE = 0.4;
/** Sorting and Fourier transforms copy their maps about as often again as the network does, and pixels this much. */
const UNSPLIT_COPIES = 2;
const UNSPLIT_BYTES_PER_PIXEL = 256;
const MIN_UNSPLIT_SIDE = 16;

function pixelsAt({ size }: Picture, zoom: number): number {
  const { width, height } = zoomedSize(size, zoom);
  return width * height;
}

/** The features that some nodes compute on whole pictures, without the weights. */
function wholeBytes(graph: LossGraph, nodes: ObjectiveNode[], zoom: number): number {
  const bytesOf = (node: ObjectiveNode): number => {
    const pictures = graph.picturesBehind(node);
    const share = pictures.includes(graph.candidate) ? 1 : CONSTANT_SHARE;
    return share * (node.footprint?.perPixel ?? 0) * Math.max(0, ...pictures.map((picture) => pixelsAt(picture, zoom)));
  };
  return nodes.reduce((sum, node) => sum + (node.footprint ? bytesOf(node) : 0), 0);
}

function unsplitBytes(graph: LossGraph, terms: ObjectiveNode[], zoom: number): number {
  const pixels = terms
    .flatMap((term) => graph.picturesBehind(term))
    .reduce((sum, picture) => sum + pixelsAt(picture, zoom), 0);
  return UNSPLIT_COPIES * wholeBytes(graph, graph.upstream(terms), zoom) + (UNSPLIT_BYTES_PER_PIXEL * pixels) / 2;
}

function vectorCount({ method, hasHold }: MemorySettings, history: number): number {
  return Number(hasHold) + { lbfgs: lbfgsVectors(history), adam: 4, 'gradient-descent': 2 }[method];
}

/** The longest history that fits in `vectors`. A checkpoint is two more copies of what it holds. */
function optimizerWithin(
  settings: MemorySettings,
  vectors: number,
): Pick<LevelPlan, 'history' | 'savesState'> & { vectors: number } {
  const options = [true, false].flatMap((savesState) =>
    Array.from({ length: FULL_HISTORY }, (_, i) => FULL_HISTORY - i)
      .filter((history) => !savesState || history >= LEAST_SAVED_HISTORY)
      .map((history) => {
        const own = vectorCount(settings, history);
        return { history, savesState, vectors: own + (savesState ? 2 * (own - 1) : 1) };
      }),
  );
  return options.find((option) => option.vectors <= vectors) ?? options[options.length - 1];
}

function unsplitWithin(graph: LossGraph, terms: ObjectiveNode[], zoom: number, bytes: number): BlockPlan['unsplit'] {
  const { width, height } = graph.candidate.size;
  const zoomOf = (term: ObjectiveNode): number => {
    let own = zoom;
    while (
      unsplitBytes(graph, [term], own) > bytes / terms.length &&
      (Math.min(width, height) * own) / 2 >= MIN_UNSPLIT_SIDE
    )
      own /= 2;
    return own;
  };
  if (terms.length > 0 && unsplitBytes(graph, terms, zoom) <= bytes) return [{ zoom, nodes: terms }];
  const zooms = terms.map(zoomOf);
  return [...new Set(zooms)].map((own) => ({ zoom: own, nodes: terms.filter((_, i) => zooms[i] === own) }));
}

function planWhole(graph: LossGraph, settings: MemorySettings, zoom: number): LevelPlan {
  const state =
    4 * graph.candidate.channels * pixelsAt(graph.candidate, zoom) * (vectorCount(settings, FULL_HISTORY) + 2);
  const sorting = graph.nodes.filter((node) => isLossNode(node) && !node.locality(zoom));
  const maps = Math.max(wholeBytes(graph, graph.nodes, zoom), unsplitBytes(graph, sorting, zoom));
  const bytes = networksFootprint(graph.nodes).fixed + maps + state;
  return { size: zoomedSize(graph.candidate.size, zoom), history: FULL_HISTORY, savesState: true, bytes };
}

function planWithin(graph: LossGraph, settings: MemorySettings, zoom: number): LevelPlan {
  const size = zoomedSize(graph.candidate.size, zoom);
  const split = splitLoss(graph, zoom);
  const { footprint, margins, varying, constant } = split;
  const budget = Math.min(usableMemory(), settings.memory === 'auto' ? DEFAULT_BUDGET : settings.memory * 1e9);
  const vector = 4 * graph.candidate.channels * size.width * size.height;
  const pictures = graph.pictures.reduce(
    (sum, one) => sum + 4 * one.channels * (pixelsAt(one, 1) + (zoom < 1 ? pixelsAt(one, zoom) : 0)),
    0,
  );
  const held = footprint.fixed + pictures;
  const { vectors, ...optimizer } = optimizerWithin(settings, (STATE_SHARE * (budget - held)) / vector);
  const taken = held + vectors * vector;

  const asWhole =
    Math.max(wholeBytes(graph, graph.nodes, zoom), footprint.perPixel * size.width * size.height) +
    unsplitBytes(graph, split.unsplit, zoom);
  if (taken + asWhole <= budget) return { size, ...optimizer, bytes: taken + asWhole };

  const sweeps = [...constant, ...varying];
  const sizeOf = ({ pictures: [first] }: Sweep): Size => zoomedSize(first.size, zoom);
  const leastBlock = footprint.perPixel * Math.max(0, ...sweeps.map((sweep) => smallestBlock(sizeOf(sweep), margins)));
  const blockShare = split.unsplit.length === 0 ? 1 : varying.length === 0 ? 0 : 1 / 2;
  // Between steps the same room holds a copy of the picture.
  const least = Math.max(vector, leastBlock / (blockShare || 1));
  const limit = settings.memory === 'auto' ? usableMemory() : budget;
  if (taken + least > limit) {
    const advice = limit < usableMemory() ? 'Raise Memory, or use a smaller size.' : 'Use a smaller size.';
    throw new InputError(
      `Even in blocks, ${size.width}×${size.height} px needs about ${formatBytes(taken + least)} of memory, and ${formatBytes(limit)} is available. ${advice}`,
    );
  }
  const room = Math.max(budget - taken, Math.min(2 * least, limit - taken));
  const unsplit = unsplitWithin(graph, split.unsplit, zoom, room * (1 - blockShare));
  const forUnsplit = unsplit.reduce((sum, part) => sum + unsplitBytes(graph, part.nodes, part.zoom), 0);
  const maxPixels = Math.ceil(Math.max(leastBlock, room - forUnsplit) / footprint.perPixel);
  const blocks = new Map(sweeps.map((sweep) => [sweep, chooseBlocks(sizeOf(sweep), margins, maxPixels)]));
  const largest = Math.max(
    0,
    ...[...blocks.values()].map((all) => all.reduce((most, block) => Math.max(most, areaOf(block)), 0)),
  );
  const bytes = taken + Math.max(vector, forUnsplit + footprint.perPixel * largest);
  return { size, ...optimizer, blockwise: { zoom, split, blocks, unsplit }, bytes };
}

/** One plan for each zoom, from fine to coarse. With automatic memory, a run that fits whole at the first is whole on every level. */
export function planLevels(graph: LossGraph, settings: MemorySettings, zooms: number[]): LevelPlan[] {
  const whole = settings.memory === 'auto' && planWhole(graph, settings, zooms[0]).bytes <= usableMemory();
  return zooms.map((zoom) => (whole ? planWhole : planWithin)(graph, settings, zoom));
}

/** The work of one gradient in blocks, in pixels of a whole pass. */
export function gradientWork({ split: { varying }, blocks }: BlockPlan): number {
  const areas = varying.toReversed().flatMap((sweep) => blocks.get(sweep)?.map(areaOf) ?? []);
  return Math.max(
    1,
    areas.reduce((sum, area, i) => sum + area * (i > 0 ? 1 + FORWARD_SHARE : 1), 0),
  );
}
