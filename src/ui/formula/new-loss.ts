// "New loss": a working graph around a formula, with the cursor in it.
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { insertPiece } from '../../graph-runtime/document/pieces.ts';
import { presets } from '../../nodes/catalog/presets.ts';
import { edit, useDocument } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { boundsOf, useFlow } from '../graph/flow-state.ts';
import { fitGraph } from '../graph/placement.ts';
import { openPreset } from '../presets/open-preset.ts';
import { currentLayout, hasCanvas } from '../shell/layout.ts';
import { useSettings } from '../shell/settings.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { editFormula } from './docking.ts';
import { showResultOf } from './show-result.ts';

const PRESET = 'new-loss';
const FORMULA = 'formula';
/** Between the nodes that are there and the new ones below them. */
const GAP = 120;

function startWriting(formula: string, shown?: string[]): void {
  useWorkspace.setState({ viewerExpanded: false, paletteOpen: false });
  editFormula(formula);
  showResultOf(formula);
  // The canvas learns of its new height, and of the nodes' sizes, a frame later.
  requestAnimationFrame(() => requestAnimationFrame(() => fitGraph(shown)));
}

/** One edit, which undo takes back. Nothing is run, because Run would start the document's other solvers too. */
async function addBelow(): Promise<void> {
  const { document: piece } = await loadDocument(presets.get(PRESET) ?? '');
  useDocument.setState({ path: [] });
  const { x, y, height } = boundsOf(new Set(useFlow.getState().nodes.map(({ id }) => id)));
  const { graph, renamed } = insertPiece(useScope.getState().graph, piece, [x, y + height + GAP]);
  edit(() => graph);
  useWorkspace.setState({ pinned: undefined });
  startWriting(renamed.get(FORMULA) ?? FORMULA, [...renamed.values()]);
}

/** A graph that is on the canvas is added to. Otherwise a new document opens, and an edited one stays in the store. */
export async function newLoss(): Promise<void> {
  const { document, openCount } = useDocument.getState();
  if (hasCanvas(currentLayout()) && document.nodes.length > 0) return addBelow();
  await openPreset(PRESET, 'run');
  // The user may have declined to carry a photo over, or made a texture of it.
  const opened = useDocument.getState();
  if (opened.openCount === openCount || !opened.document.nodes.some(({ id }) => id === FORMULA)) return;
  useSettings.setState({ simple: false });
  startWriting(FORMULA);
}
