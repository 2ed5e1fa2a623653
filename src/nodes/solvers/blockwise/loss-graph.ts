// A wired loss as a graph from its pictures on, to be run on any stand-ins for them.
import type * as tf from '@tensorflow/tfjs-core';
import type { Values } from '../../../graph-runtime/node-api/define.ts';
import type { Objective, ObjectiveNode, ObjectiveWire } from '../../../graph-runtime/node-api/objective.ts';
import type { Size } from '../../../ops/image/bitmap.ts';
import { sizeOfImage } from '../../../ops/image/tensors.ts';
import { type PartialSum, type Reducer, withReducer } from '../../../ops/tensor/position-sums.ts';
import { type Channel, type Image, isImage, type Loss, type Tiling } from '../../../ops/values.ts';
import { isTriplet } from '../redrawn-loss.ts';

/** The candidate, or a constant picture. */
export interface Picture {
  /** At the full size. */
  size: Size;
  channels: number;
  /** Undefined for the candidate. */
  image?: Image;
}

export interface GraphRun {
  step: number;
  zoom: number;
  pixelsOf(picture: Picture): tf.Tensor4D;
  /** Nodes that are not run, with their losses. */
  given: ReadonlyMap<ObjectiveNode, Loss>;
  /** `ordinal` counts the sums over positions that the node has taken. */
  reduce(node: ObjectiveNode, ordinal: number, maps: tf.Tensor4D[], partial?: PartialSum): ReturnType<Reducer>;
  after?(node: ObjectiveNode): void;
}

export function isLossNode({ spec }: ObjectiveNode): boolean {
  return Object.values(spec.outputs)[0].type === 'loss';
}

export function lossWire(node: ObjectiveNode): ObjectiveWire {
  return { node, port: Object.keys(node.spec.outputs)[0] };
}

export class LossGraph {
  readonly nodes: ObjectiveNode[];
  readonly result: ObjectiveWire;
  readonly candidate: Picture;
  /** By their data, so a picture that several nodes read counts once. */
  private readonly constants = new Map<object, Picture>();

  constructor(
    readonly objective: Objective<Image, Loss>,
    size: Size,
    readonly tiles: Tiling,
    /** Of a candidate that is not plain RGB. */
    private readonly channels?: readonly Channel[],
  ) {
    ({ nodes: this.nodes, result: this.result } = objective.graph());
    this.candidate = { size, channels: channels?.length ?? 3 };
    for (const image of this.nodes.flatMap(({ constants }) => Object.values(constants)).filter(isImage))
      this.constants.set(image.pixels.dataId, { size: sizeOfImage(image), channels: image.pixels.shape[3], image });
  }

  get pictures(): Picture[] {
    return [this.candidate, ...this.constants.values()];
  }

  /** Whether the exemplar's side is drawn afresh at each step. */
  get redraws(): boolean {
    return this.nodes.some(isTriplet);
  }

  candidateOf(pixels: tf.Tensor4D): Image {
    const { tiles, channels } = this;
    return channels ? { pixels, tiles, channels } : { pixels, tiles };
  }

  /** `roots` and what they need, in order. Nothing behind a node of `ends` is needed. */
  upstream(roots: ObjectiveNode[], ends: (node: ObjectiveNode) => boolean = () => false): ObjectiveNode[] {
    const found = new Set(roots);
    for (const node of found) if (!ends(node)) for (const wire of node.wires.values()) found.add(wire.node);
    return this.nodes.filter((node) => found.has(node));
  }

  /** The pictures that go into a node, directly or not. */
  picturesBehind(node: ObjectiveNode): Picture[] {
    const all = this.upstream([node]).flatMap(({ spec, constants }) =>
      spec.role === 'candidate'
        ? this.candidate
        : Object.values(constants)
            .filter(isImage)
            .map((image) => this.pictureOf(image)),
    );
    return [...new Set(all)];
  }

  /** Runs `roots` and what they need. Call it inside a tensor scope. */
  run(roots: ObjectiveNode[], run: GraphRun): Map<ObjectiveNode, Values> {
    const pixels = new Map<Picture, tf.Tensor4D>();
    const pixelsOf = (picture: Picture): tf.Tensor4D => {
      if (!pixels.has(picture)) pixels.set(picture, run.pixelsOf(picture));
      return pixels.get(picture) as tf.Tensor4D;
    };
    const outputs = new Map<ObjectiveNode, Values>();
    const outputsOf = (node: ObjectiveNode): Values => {
      const { port } = lossWire(node);
      if (run.given.has(node)) return { [port]: run.given.get(node) };
      if (node.spec.role === 'candidate') return { [port]: this.candidateOf(pixelsOf(this.candidate)) };
      const inputs = { ...node.constants };
      for (const [name, value] of Object.entries(inputs))
        if (isImage(value)) inputs[name] = { ...value, pixels: pixelsOf(this.pictureOf(value)) };
      for (const [name, wire] of node.wires) inputs[name] = outputs.get(wire.node)?.[wire.port];
      let ordinal = 0;
      const reducer: Reducer = (maps, partial) => run.reduce(node, ordinal++, maps, partial);
      return withReducer(reducer, () => node.run(inputs, run.step, run.zoom));
    };
    for (const node of this.upstream(roots, (other) => run.given.has(other))) {
      outputs.set(node, outputsOf(node));
      run.after?.(node);
    }
    return outputs;
  }

  private pictureOf({ pixels }: Image): Picture {
    return this.constants.get(pixels.dataId) as Picture;
  }
}
