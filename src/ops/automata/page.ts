// One HTML page that runs an automaton and needs nothing else.
import { roundUp } from '../kernels/matrix.ts';
import { shortest } from '../numbers-text.ts';
import { DECODER_FREQUENCY } from './decoder.ts';
import {
  type Automaton,
  cellSizeOf,
  coarserSide,
  type Dense,
  isRectified,
  lanesOf,
  paddedInputIndex,
  RESEED_RADIUS,
  scalesOf,
} from './model.ts';
import { type PageData, type PageLayer, playOnPage } from './page-player.ts';

function pageLayer(dense: Dense, activation: PageLayer['activation'], rowOf: (input: number) => number): PageLayer {
  const rows = roundUp(rowOf(dense.inputs), 4);
  const columns = roundUp(dense.outputs, 4);
  const weights = new Float32Array((rows + 1) * columns);
  for (let input = 0; input < dense.inputs; input++)
    weights.set(dense.weights.subarray(input * dense.outputs, (input + 1) * dense.outputs), rowOf(input) * columns);
  weights.set(dense.bias ?? [], rows * columns);
  return { inputs: rows / 4, outputs: columns / 4, activation, weights: Array.from(weights, shortest) };
}

function pageData(automaton: Automaton, size: number): PageData {
  const { name, rule, gain, limit, bound, perception, filters } = automaton;
  const layers = automaton.layers.map((dense, index) =>
    pageLayer(dense, isRectified(automaton, index) ? 'relu' : 'none', (row) => paddedInputIndex(automaton, index, row)),
  );
  const decoder = (automaton.decoder?.layers ?? []).map((dense, index, all) =>
    pageLayer(dense, index < all.length - 1 ? 'sine' : 'none', (row) => row),
  );
  const sizes = [size];
  while (sizes.length < scalesOf(automaton)) sizes.push(coarserSide(sizes[sizes.length - 1]));
  return {
    ...{ name, rule, gain, limit, bound, sizes, layers, decoder },
    quads: lanesOf(automaton) / 4,
    side: perception.side,
    filters: Array.from(filters, shortest),
    cellSize: cellSizeOf(automaton),
    reseedRadius: RESEED_RADIUS,
    frequency: DECODER_FREQUENCY,
  };
}

export function pageOf(automaton: Automaton, size: number): string {
  // With "<" escaped, no name can end the script.
  const data = JSON.stringify(pageData(automaton, size)).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>Automaton</title>
<style>
body { display: grid; justify-items: center; background: #15161a; color: #e7e8ec; font: 14px system-ui, sans-serif; }
h1 { font-size: 18px; }
canvas { width: min(90vw, 78vh); cursor: crosshair; touch-action: none; }
</style>
<h1></h1>
<canvas></canvas>
<p>Drag to erase, and watch it heal. Made with Texloom. <output aria-live="off"></output></p>
<script>(${playOnPage.toString()})(${data});</script>
</html>
`;
}
