// What the parts of one exported file share while it is written.
import type { Source } from '../../graph-runtime/document/schema.ts';
import type { Plan, Step } from '../../graph-runtime/evaluation/plan.ts';
import type { Host } from '../../graph-runtime/node-api/host.ts';
import type { PictureData } from '../../graph-runtime/node-api/pytorch.ts';
import type { Bindings } from './bindings.ts';
import { Library } from './library.ts';
import { Names } from './names.ts';
import type { StoredValue } from './stored-values.ts';

/** A picture that the module takes as an argument, and the script as a flag. */
export interface PictureInput {
  name: string;
  /** The id of the node that it belongs to. */
  node: string;
  /** Whether a file beside the script holds its default. */
  stored: boolean;
  /** How a photo's file is read. A mask has none. */
  reading?: { maxSize: number; window: readonly number[]; fillClear: boolean };
}

export interface DraftInputs {
  plan: Plan;
  host: Host;
  bindings: Bindings;
  read(source: Source): Promise<StoredValue>;
}

/** What a first draft has shown, and the final one needs from its start. */
export interface Foresight {
  /** The names that the nodes' forms define. */
  defined: string[];
  /** The ids of the Image nodes in use. The first is the exemplar. */
  photos: string[];
}

export class Draft {
  readonly library = new Library();
  readonly names: Names;
  readonly foresight: Foresight;
  readonly pictures = new Map<string, PictureInput>();
  /** The arrays to write beside the script, by file name. */
  readonly files = new Map<string, PictureData>();
  /** Plain sentences on where the script differs from Texloom. */
  readonly departures = new Set<string>();
  /** The pretrained networks that the script reads. */
  readonly models = new Set<string>();

  constructor(
    readonly inputs: DraftInputs,
    foresight?: Foresight,
  ) {
    this.foresight = foresight ?? { defined: [], photos: [] };
    // A first draft does not know which names the forms will define, so its own have an ending that those lack.
    this.names = new Names([...this.library.names, ...this.foresight.defined], foresight ? '' : '__draft');
  }

  stepOf(id: string): Step {
    return this.inputs.plan.steps.get(id) as Step;
  }

  /** The variable of a node's value. */
  nameOf({ node }: Step): string {
    return node.id === this.foresight.photos[0] ? 'exemplar' : this.names.of(node.id, node.id, node.type);
  }

  /** Gives the file's name. */
  store(name: string, array: PictureData): string {
    this.files.set(`${name}.npy`, array);
    return `${name}.npy`;
  }
}
