import type { Bundle } from '../graph-runtime/document/schema.ts';

/** A document that has been given its inputs. */
export interface Prepared extends Bundle {
  /** On files that were left out. */
  notes: string[];
  /** The paths of the files that nodes were given. */
  files: string[];
}
