// What the user has chosen in the two dialogs. It stays until another document is opened.
import { create } from 'zustand';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { Catalog } from '../../graph-runtime/node-api/spec.ts';
import { exemplarOf } from '../../nodes/study/study-graph.ts';
import type { NetworkModel } from '../../ops/values.ts';
import { useDocument } from '../documents/document.ts';
import { photoOf, samplePhotos, type TrialPhoto } from './variants.ts';

export type Tool = 'trials' | 'leaveOneOut';

interface Choices {
  /** By key: the photos that the user has switched on or off. */
  photos: Record<string, boolean>;
  seeds: number;
}

export interface TrialSetup extends Record<Tool, Choices> {
  added: TrialPhoto[];
  /** In place of the graph's own. */
  size?: number;
  model: NetworkModel;
  /** `preset/<name>`, `own/<title>`, `run/<key>`, or empty for none. */
  baseline: string;
  sameSteps: boolean;
  combine?: string;
}

export const useTrialSetup = create<TrialSetup>(() => ({
  trials: { photos: {}, seeds: 2 },
  leaveOneOut: { photos: {}, seeds: 3 },
  added: [],
  model: 'wavelet',
  baseline: 'preset/gram',
  sameSteps: true,
}));

useDocument.subscribe(({ openCount }, before) => {
  const { added } = useTrialSetup.getState();
  if (openCount !== before.openCount) useTrialSetup.setState({ ...useTrialSetup.getInitialState(), added }, true);
});

export function choose(tool: Tool, choices: Partial<Choices>): void {
  useTrialSetup.setState((setup) => ({ [tool]: { ...setup[tool], ...choices } }));
}

export type OfferedPhoto = TrialPhoto & { chosen: boolean };

/** The exemplar first, then the document's other photos, those added, and the samples. Leave one out starts with the first. */
export function offeredPhotos(
  tool: Tool,
  setup: TrialSetup,
  document: GraphDocument,
  catalog: Catalog,
): OfferedPhoto[] {
  const own = [exemplarOf(document), ...document.nodes].flatMap((node) => (node && photoOf(node, catalog)) ?? []);
  const all = new Map([...own, ...setup.added, ...samplePhotos(catalog)].map((photo) => [photo.key, photo]));
  return [...all.values()].map((photo, i) => ({
    ...photo,
    chosen: setup[tool].photos[photo.key] ?? (tool === 'trials' || i === 0),
  }));
}
