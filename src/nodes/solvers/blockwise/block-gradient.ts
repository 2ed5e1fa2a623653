// The exact gradient of a loss that does not fit in memory (Galerne, Raad, Lezama and Morel 2024). One sweep over the
// blocks adds up every sum over positions. Another takes each block's share of the gradient, given the loss's gradient
// for those sums. Sums that depend on other sums, as a variance does on a mean, take a pair of sweeps of their own.
import * as tf from '@tensorflow/tfjs-core';
import type { Values } from '../../../graph-runtime/node-api/define.ts';
import type { Objective, ObjectiveNode } from '../../../graph-runtime/node-api/objective.ts';
import { release, retained } from '../../../graph-runtime/values/tensor-tree.ts';
import { addBlock, blockOf, innerPart, innerPositions, readBlock } from '../../../ops/blocks/copying.ts';
import { differentiate, type Variable } from '../../../ops/blocks/differentiate.ts';
import { areaOf, type Block, centralBlock, FORWARD_SHARE } from '../../../ops/blocks/layout.ts';
import { addEnlarged, shrunk } from '../../../ops/blocks/shrinking.ts';
import type { Size } from '../../../ops/image/bitmap.ts';
import { zoomedSize } from '../../../ops/image/tensors.ts';
import { zoomed, zoomedIfImage } from '../../../ops/optimizers/image-pyramid.ts';
import type { Evaluated, PixelGradient } from '../../../ops/optimizers/pixel-gradient.ts';
import { detach } from '../../../ops/tensor/with-gradient.ts';
import { edgesOf, type Image, type Loss } from '../../../ops/values.ts';
import { type GraphRun, type LossGraph, lossWire, type Picture } from './loss-graph.ts';
import { type BlockPlan, gradientWork } from './memory-plan.ts';
import { type Reduction, standInLoss, standInPixels, type Sweep } from './split-loss.ts';

/** The side of the window on which the nodes show their values while a solver runs. */
const PREVIEW_SIDE = 256;

interface Total {
  sum: Float64Array;
  positions: number;
}

interface UnsplitPart {
  nodes: ObjectiveNode[];
  size: Size;
  objective: Objective<Image, unknown[]>;
}

export class BlockGradient implements PixelGradient {
  private readonly size: Size;
  private readonly constants: Map<Picture, tf.Tensor4D>;
  private readonly parts: UnsplitPart[] = [];
  private readonly totals = new Map<Reduction, Total>();
  private hasConstantTotals = false;
  /** The unsplit terms as they last were. */
  private unsplitLosses: Loss[] = [];
  private step = 0;
  private workDone = 0;

  /** `progress` is awaited after each block, with the fraction of the evaluation that is done. */
  constructor(
    private readonly graph: LossGraph,
    private readonly plan: BlockPlan,
    private readonly progress: (fraction: number) => Promise<void>,
  ) {
    const { zoom } = plan;
    this.size = zoomedSize(graph.candidate.size, zoom);
    const pictures = graph.pictures.slice(1);
    const pixels = retained(() => pictures.map(({ image }) => zoomed(image as Image, zoom).pixels));
    this.constants = new Map(pictures.map((picture, i) => [picture, pixels[i]]));
    try {
      for (const part of plan.unsplit) {
        const objective = graph.objective.part(part.nodes.map(lossWire));
        this.parts.push({ nodes: part.nodes, size: zoomedSize(graph.candidate.size, part.zoom), objective });
        objective.rescale(part.zoom, (value) => zoomedIfImage(value, part.zoom));
      }
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  async evaluate(pixels: Float32Array, gradient: Float32Array, step: number): Promise<Evaluated> {
    const { constant, varying } = this.plan.split;
    this.step = step;
    if (!this.hasConstantTotals) for (const sweep of constant) await this.addUp(sweep, this.blocksOf(sweep), pixels, 0);
    this.hasConstantTotals = !this.graph.redraws;
    this.workDone = 0;
    // The first block of the last sweep completes its sums in the pass that gives the loss.
    const last = varying.at(-1);
    const restOf = (sweep: Sweep): Block[] => this.blocksOf(sweep).slice(sweep === last ? 1 : 0);
    for (const sweep of varying) await this.addUp(sweep, restOf(sweep), pixels, FORWARD_SHARE);

    gradient.fill(0);
    const adjoints = new Map(
      this.varyingReductions().map((one) => [one, new Float64Array(this.totalOf(one).sum.length)]),
    );
    const evaluated = await this.backward(last, last && this.blocksOf(last)[0], pixels, gradient, adjoints, true);
    for (const sweep of varying.toReversed())
      for (const block of restOf(sweep)) await this.backward(sweep, block, pixels, gradient, adjoints, false);
    return evaluated;
  }

  /** Every node's outputs on a window of the pictures, with the whole pictures' sums. Call it inside a tensor scope. */
  values(pixels: Float32Array): [string, Values][] {
    if (this.workDone === 0) return [];
    const pixelsOf = (picture: Picture): tf.Tensor4D =>
      this.pixelsIn(centralBlock(zoomedSize(picture.size, this.plan.zoom), PREVIEW_SIDE), picture, pixels);
    const given = new Map(this.parts.flatMap(({ nodes }) => nodes).map((node, i) => [node, this.unsplitLosses[i]]));
    const outputs = this.graph.run([this.graph.result.node], { ...this.runOn(), pixelsOf, given });
    return [...outputs].map(([{ id }, values]) => [id, values]);
  }

  dispose(): void {
    release([[...this.constants.values()], this.unsplitLosses]);
    for (const { objective } of this.parts) objective.dispose();
  }

  private blocksOf(sweep: Sweep): Block[] {
    return this.plan.blocks.get(sweep) as Block[];
  }

  private varyingReductions(): Reduction[] {
    return this.plan.split.varying.flatMap(({ reductions }) => reductions);
  }

  private totalOf(reduction: Reduction): Total {
    return (
      this.totals.get(reduction) ?? { sum: new Float64Array(tf.util.sizeFromShape(reduction.shape)), positions: 1 }
    );
  }

  private pixelsIn(block: Block, picture: Picture, candidate: Float32Array): tf.Tensor4D {
    const constant = this.constants.get(picture);
    if (constant) return blockOf(constant, block);
    const shape: tf.Tensor4D['shape'] = [1, block.rows.length, block.columns.length, picture.channels];
    return tf.tensor4d(readBlock(candidate, this.size, block), shape);
  }

  /** A run on stand-ins, in which each sum is its total so far unless `own` gives it. */
  private runOn(own?: (reduction: Reduction, ...more: ReduceArguments) => ReturnType<GraphRun['reduce']>): GraphRun {
    const { split, zoom } = this.plan;
    return {
      step: this.step,
      zoom,
      given: new Map(split.unsplit.map((node) => [node, standInLoss()])),
      pixelsOf: (picture) => standInPixels(picture, split.probeSide),
      reduce: (node, ordinal, maps, partial) => {
        const reduction = split.reductions.get(node)?.[ordinal];
        if (!reduction) return undefined;
        const { sum, positions } = this.totalOf(reduction);
        return (
          own?.(reduction, maps, partial) ?? { sum: tf.tensor(Float32Array.from(sum), reduction.shape), positions }
        );
      },
    };
  }

  private async advance(block: Block | undefined, share: number): Promise<void> {
    this.workDone += share * (block ? areaOf(block) : 1);
    await this.progress(Math.min(1, this.workDone / gradientWork(this.plan)));
  }

  /** Sets the totals of a sweep's sums to those over `blocks`. */
  private async addUp(sweep: Sweep, blocks: Block[], pixels: Float32Array, share: number): Promise<void> {
    const { reductions, pictures } = sweep;
    const totals = reductions.map(({ shape }) => ({
      sum: new Float64Array(tf.util.sizeFromShape(shape)),
      positions: 0,
    }));
    for (const block of blocks) {
      const sums = retained(() => {
        const found: (tf.Tensor | undefined)[] = reductions.map(() => undefined);
        const run = this.runOn((reduction, maps, partial) => {
          const index = reductions.indexOf(reduction);
          if (index < 0) return undefined;
          totals[index].positions += innerPositions(maps[0], block);
          found[index] = partial && tf.tidy(() => partial(...maps.map((map) => innerPart(map, block))));
          return undefined;
        });
        const pixelsOf = (picture: Picture): tf.Tensor4D =>
          pictures.has(picture) ? this.pixelsIn(block, picture, pixels) : run.pixelsOf(picture);
        this.graph.run(
          reductions.map(({ node }) => node),
          { ...run, pixelsOf },
        );
        return found;
      });
      const values = await Promise.all(sums.map(async (sum) => sum?.data<'float32'>())).finally(() => release(sums));
      values.forEach((part, index) => part?.forEach((value, i) => (totals[index].sum[i] += value)));
      await this.advance(block, share);
    }
    reductions.forEach((reduction, index) => this.totals.set(reduction, totals[index]));
  }

  /**
   * Adds one block's share to `gradient`, and to the adjoints of the sums that it reads. With `ofLoss` the block
   * completes the sweep's totals and the loss itself is differentiated; otherwise Σ adjoint · the block's part of a sum.
   */
  private async backward(
    sweep: Sweep | undefined,
    block: Block | undefined,
    pixels: Float32Array,
    gradient: Float32Array,
    adjoints: Map<Reduction, Float64Array>,
    ofLoss: boolean,
  ): Promise<Evaluated> {
    const { graph, size } = this;
    const edges = edgesOf(graph);
    const reductions = this.varyingReductions();
    const parts = ofLoss ? this.parts : [];
    const ownBlock = sweep?.pictures.has(graph.candidate) ? block : undefined;
    const pictureOf = (values: Float32Array, { width, height }: Size): Variable => ({
      values,
      shape: [1, height, width, graph.candidate.channels],
    });
    const variables = [
      ...reductions.map((reduction) => ({ values: this.totalOf(reduction).sum, shape: reduction.shape })),
      ...parts.map((part) => pictureOf(shrunk(pixels, size, part.size, edges), part.size)),
      ...(ownBlock
        ? [
            pictureOf(readBlock(pixels, size, ownBlock), {
              width: ownBlock.columns.length,
              height: ownBlock.rows.length,
            }),
          ]
        : []),
    ];
    const completed: [Total, tf.Tensor, number][] = [];
    const lossAt = (tensors: tf.Tensor[]): Loss => {
      const terms: Loss['terms'] = [];
      const run = this.runOn((reduction, maps, partial) => {
        const total = this.totalOf(reduction);
        const index = reductions.indexOf(reduction);
        if (index < 0) return undefined;
        const known = { sum: tensors[index], positions: total.positions };
        if (!block || !sweep?.reductions.includes(reduction)) return known;
        const own = partial?.(...maps.map((map) => innerPart(map, block)));
        if (!ofLoss) {
          const adjoint = tf.tensor(Float32Array.from(adjoints.get(reduction) ?? []), reduction.shape);
          if (own) terms.push({ name: '', value: tf.sum(tf.mul(own, adjoint)) });
          return known;
        }
        const whole = {
          sum: own ? tf.add(known.sum, own) : known.sum,
          positions: total.positions + innerPositions(maps[0], block),
        };
        completed.push([total, tf.keep(detach(whole.sum)), whole.positions]);
        return whole;
      });
      const pixelsOf = (picture: Picture): tf.Tensor4D => {
        if (!block || !sweep?.pictures.has(picture)) return run.pixelsOf(picture);
        return picture.image ? this.pixelsIn(block, picture, pixels) : (tensors.at(-1) as tf.Tensor4D);
      };
      if (!ofLoss) {
        graph.run(sweep?.reductions.map(({ node }) => node) ?? [], { ...run, pixelsOf });
        return { title: '', terms };
      }
      const given = this.unsplitAt(tensors.slice(reductions.length) as tf.Tensor4D[]);
      return graph.run([graph.result.node], { ...run, pixelsOf, given }).get(graph.result.node)?.[
        graph.result.port
      ] as Loss;
    };
    try {
      const { gradients, ...evaluated } = await differentiate(variables, lossAt);
      for (const [total, sum, positions] of completed)
        Object.assign(total, { sum: Float64Array.from(await sum.data()), positions });
      reductions.forEach((reduction, index) =>
        adjoints.get(reduction)?.forEach((_, i, all) => (all[i] += gradients[index][i])),
      );
      parts.forEach((part, i) => addEnlarged(gradient, size, part.size, edges, gradients[reductions.length + i]));
      if (ownBlock) addBlock(gradient, size, ownBlock, gradients[gradients.length - 1]);
      await this.advance(block, 1);
      return evaluated;
    } finally {
      for (const [, sum] of completed) sum.dispose();
    }
  }

  /** The unsplit terms, given the candidate at the size of each part. */
  private unsplitAt(candidates: tf.Tensor4D[]): Map<ObjectiveNode, Loss> {
    const losses = this.parts.flatMap(
      ({ objective }, i) => objective.evaluate(this.graph.candidateOf(candidates[i]), this.step) as Loss[],
    );
    release(this.unsplitLosses);
    this.unsplitLosses = losses.map((loss) => ({
      ...loss,
      terms: loss.terms.map((term) => ({ ...term, value: tf.keep(detach(term.value)) })),
    }));
    return new Map(this.parts.flatMap(({ nodes }) => nodes).map((node, i) => [node, losses[i]]));
  }
}

type ReduceArguments = [maps: tf.Tensor4D[], partial: Parameters<GraphRun['reduce']>[3]];
