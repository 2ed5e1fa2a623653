// Finds how a wired loss can be computed in blocks, by running it once on tiny pictures.
import * as tf from '@tensorflow/tfjs-core';
import type { Footprint, ObjectiveNode } from '../../../graph-runtime/node-api/objective.ts';
import { type Dependence, Dependencies, INDEPENDENT } from '../../../ops/blocks/dependencies.ts';
import type { Margins } from '../../../ops/blocks/layout.ts';
import type { Loss } from '../../../ops/values.ts';
import { isLossNode, type LossGraph, type Picture } from './loss-graph.ts';

/** One sum over positions that a node takes. */
export interface Reduction {
  node: ObjectiveNode;
  shape: number[];
}

/** Sums that need nothing from each other, over pictures that are cut into the same blocks. */
export interface Sweep {
  reductions: Reduction[];
  pictures: ReadonlySet<Picture>;
}

export interface SplitLoss {
  /** The loss nodes that need whole pictures. */
  unsplit: ObjectiveNode[];
  margins: Margins;
  /** The side of the stand-in for a picture whose sums are known already. */
  probeSide: number;
  /** By node, in the order in which it takes them. A sum over a statistic's entries is no reduction, and has none. */
  reductions: Map<ObjectiveNode, (Reduction | undefined)[]>;
  /** Those that do not depend on the candidate, and those that do, each after those that it needs. */
  constant: Sweep[];
  varying: Sweep[];
  /** Of a block, with its gradient. */
  footprint: Footprint;
}

/** The maps of a forward pass are held, and at worst all their gradients too. */
const MAP_COPIES = 2;
/** For one channel of a pixel: the block, its gradient, and their copies on the way in and out. */
const BLOCK_BYTES_PER_VALUE = 8 * 4;

export function standInLoss(): Loss {
  return { title: '', terms: [{ name: '', value: tf.scalar(0) }] };
}

export function standInPixels({ channels }: Picture, side: number): tf.Tensor4D {
  return tf.fill([1, side, side, channels], 0.5, 'float32');
}

function marginsOf(nodes: ObjectiveNode[], zoom: number): Margins {
  const found = new Map<ObjectiveNode, Margins>();
  const widest = (all: Margins[]): Margins => ({
    margin: Math.max(0, ...all.map(({ margin }) => margin)),
    stride: Math.max(1, ...all.map(({ stride }) => stride)),
  });
  for (const node of nodes) {
    const before = widest([...node.wires.values()].flatMap((wire) => found.get(wire.node) ?? []));
    const { margin, stride } = node.locality(zoom) ?? { margin: 0, stride: 1 };
    if (node.spec.role === 'candidate' || node.locality(zoom))
      found.set(node, { margin: before.margin + margin * before.stride, stride: before.stride * stride });
  }
  return widest([...found.values()]);
}

/** The loss nodes nearest to the result that are among `whole`, or read such a node through no other loss. */
function unsplitTerms(graph: LossGraph, whole: ReadonlySet<ObjectiveNode>): ObjectiveNode[] {
  const needsWhole = (term: ObjectiveNode): boolean =>
    isLossNode(term) &&
    graph
      .upstream([term], (node) => node !== term && isLossNode(node))
      .some((node) => whole.has(node) && (node === term || !isLossNode(node)));
  return graph.upstream([graph.result.node], needsWhole).filter(needsWhole);
}

function sameSize(pictures: Picture[]): boolean {
  return pictures.every(({ size }) => size.width === pictures[0].size.width && size.height === pictures[0].size.height);
}

interface Probe {
  reductions: SplitLoss['reductions'];
  dependences: Map<Reduction, Dependence>;
  /** Each picture's group: the pictures that it is combined with, position by position. */
  groups: Map<object, Set<Picture>>;
  /** What nodes without a footprint hold with their gradient. */
  maps: Dependencies['maps'];
  /** The first node that combines pictures of different sizes, or a map with an unsplit term. */
  obstacle?: ObjectiveNode;
}

function probe(graph: LossGraph, unsplit: ObjectiveNode[], side: number, zoom: number): Probe {
  const groups = new Map<object, Set<Picture>>(graph.pictures.map((picture) => [picture, new Set([picture])]));
  const found: Probe = { reductions: new Map(), dependences: new Map(), groups, maps: [] };
  return Dependencies.record((dependencies) => {
    const given = new Map(unsplit.map((node) => [node, standInLoss()]));
    for (const { terms } of given.values())
      dependencies.set(terms[0].value, { ...INDEPENDENT, varies: true, unsplit: true });
    graph.run([graph.result.node], {
      step: 0,
      zoom,
      given,
      pixelsOf(picture) {
        const pixels = standInPixels(picture, side);
        dependencies.set(pixels, { ...INDEPENDENT, pictures: new Set([picture]), varies: !picture.image });
        return pixels;
      },
      reduce(node, ordinal, maps, partial) {
        const own = found.reductions.get(node) ?? [];
        found.reductions.set(node, own);
        const dependence = dependencies.of(maps);
        if (dependence.pictures.size === 0) return (own[ordinal] = undefined);
        if (dependence.unsplit) found.obstacle ??= node;
        // The inner part is a copy.
        const [picture] = dependence.pictures;
        found.maps.push(...maps.map(({ size }) => ({ picture, bytes: 4 * size })));
        const before = dependencies.maps.length;
        const sum = tf.zeros(partial?.(...maps).shape ?? []);
        dependencies.set(sum, { ...dependence, pictures: new Set(), depth: dependence.depth + 1 });
        dependencies.maps.length = before;
        found.dependences.set((own[ordinal] = { node, shape: sum.shape }), dependence);
        return { sum, positions: 1 };
      },
      after(node) {
        dependencies.update();
        const maps = dependencies.maps.splice(0).map((map) => ({ ...map, bytes: MAP_COPIES * map.bytes }));
        if (!node.footprint) found.maps.push(...maps);
        for (const combined of dependencies.combined.splice(0)) {
          const group = new Set([...combined].flatMap((picture) => [...(groups.get(picture) ?? [])]));
          for (const picture of group) groups.set(picture, group);
          if (!sameSize([...group])) found.obstacle ??= node;
        }
      },
    });
    return found;
  });
}

function sweepsOf({ dependences, groups }: Probe, varies: boolean): Sweep[] {
  const sweeps: (Sweep & { depth: number })[] = [];
  for (const [reduction, dependence] of dependences) {
    if (dependence.varies !== varies) continue;
    const { depth } = dependence;
    const pictures = groups.get([...dependence.pictures][0]) as Set<Picture>;
    const sweep = sweeps.find((other) => other.depth === depth && other.pictures === pictures);
    if (sweep) sweep.reductions.push(reduction);
    else sweeps.push({ reductions: [reduction], pictures, depth });
  }
  return sweeps.sort((a, b) => a.depth - b.depth);
}

/** The memory of the nodes' networks. Their weights are shared, so the largest fixed part stands for all. */
export function networksFootprint(nodes: ObjectiveNode[]): Footprint {
  const footprints = nodes.flatMap(({ footprint }) => footprint ?? []);
  return {
    fixed: Math.max(0, ...footprints.map(({ fixed }) => fixed)),
    perPixel: footprints.reduce((sum, { perPixel }) => sum + perPixel, 0),
  };
}

export function splitLoss(graph: LossGraph, zoom: number): SplitLoss {
  const whole = new Set(graph.nodes.filter((node) => node.spec.role !== 'candidate' && !node.locality(zoom)));
  for (;;) {
    const unsplit = unsplitTerms(graph, whole);
    const nodes = graph
      .upstream([graph.result.node], (node) => unsplit.includes(node))
      .filter((node) => !unsplit.includes(node));
    const margins = marginsOf(nodes, zoom);
    const probeSide = Math.max(16, 2 * margins.stride);
    const found = probe(graph, unsplit, probeSide, zoom);
    if (found.obstacle) {
      whole.add(found.obstacle);
      continue;
    }
    const [constant, varying] = [false, true].map((varies) => sweepsOf(found, varies));
    const perPixelOf = ({ pictures }: Sweep): number => {
      const own = nodes.filter((node) => graph.picturesBehind(node).some((picture) => pictures.has(picture)));
      const maps = found.maps.filter(({ picture }) => pictures.has(picture as Picture));
      return networksFootprint(own).perPixel + maps.reduce((sum, { bytes }) => sum + bytes, 0) / probeSide ** 2;
    };
    const perPixel =
      BLOCK_BYTES_PER_VALUE * graph.candidate.channels + Math.max(0, ...[...constant, ...varying].map(perPixelOf));
    const footprint = { fixed: networksFootprint(graph.nodes).fixed, perPixel };
    return { unsplit, margins, probeSide, reductions: found.reductions, constant, varying, footprint };
  }
}
