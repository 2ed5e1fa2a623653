// One HTML page that runs an automaton and needs nothing else.
import { roundUp } from '../kernels/matrix.ts';
import { shortest } from '../numbers-text.ts';
import { type Automaton, isRectified, lanesOf, paddedInputIndex } from './model.ts';
import { type PageData, playOnPage } from './page-player.ts';

function pageData(automaton: Automaton, size: number): PageData {
  const { name, rule, gain, limit, perception, filters } = automaton;
  const layers = automaton.layers.map((dense, index) => {
    const rows = roundUp(paddedInputIndex(automaton, index, dense.inputs), 4);
    const columns = roundUp(dense.outputs, 4);
    const weights = new Float32Array((rows + 1) * columns);
    for (let input = 0; input < dense.inputs; input++) {
      const row = dense.weights.subarray(input * dense.outputs, (input + 1) * dense.outputs);
      weights.set(row, paddedInputIndex(automaton, index, input) * columns);
    }
    weights.set(dense.bias ?? [], rows * columns);
    const rectified = isRectified(automaton, index);
    return { inputs: rows / 4, outputs: columns / 4, rectified, weights: Array.from(weights, shortest) };
  });
  const quads = lanesOf(automaton) / 4;
  const { side } = perception;
  return { name, rule, gain, limit, size, quads, side, filters: Array.from(filters, shortest), layers };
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
