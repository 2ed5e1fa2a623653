import { readFileSync } from 'node:fs';
import katex from 'katex';
import { expect, test } from 'vitest';
import { EXAMPLES } from '../../src/ops/formula/examples.ts';
import { helpOf, SECTIONS, SIGNATURES, usageOf } from '../../src/ops/formula/signatures.ts';
import { reviewFormula } from '../../src/ui/formula/review.ts';

const manual = readFileSync('docs/formulas.md', 'utf8').replaceAll('\r\n', '\n');

test('docs/formulas.md lists every function as it is declared, and no other', () => {
  const listed = manual
    .split('\n## Functions\n')[1]
    .split('\n### ')
    .slice(1)
    .map((section) => ({
      title: section.split('\n')[0],
      rows: Array.from(section.matchAll(/^\| `(.*?)` +\| (.*?) +\|$/gm), ([, usage, help]) => [usage, help]),
    }));
  expect(listed).toEqual(
    SECTIONS.map(({ title, names }) => ({ title, rows: names.map((name) => [usageOf(name), helpOf(name)]) })),
  );
});

test("its examples are the editor's", () => {
  const shown = Array.from(manual.matchAll(/^```\n(#[^]*?)\n```$/gm), ([, text]) => text);
  expect(shown).toEqual(['moments', 'gram', 'sliced-wasserstein', 'spectrum'].map((name) => EXAMPLES[name].text));
});

test("every function is typeset, and a user's text brings no TeX of its own", () => {
  const odd = String.raw`mu_x = 1e-7 * -a_b_c^-2; __ = mu_x; é2: mean(layer(__, "}\href{x}{y}%$ <b>")) # \bad`;
  const texts = [
    ...Object.values(SIGNATURES).map(({ example }) => example),
    ...Object.values(EXAMPLES).map(({ text }) => text),
    odd,
  ];
  for (const text of texts) {
    const { tex } = reviewFormula(text, new Map());
    expect(tex.length, text).toBeGreaterThan(0);
    for (const line of tex) expect(katex.renderToString(line, { strict: false })).not.toMatch(/\\href|<b>|\\bad/);
  }
  expect(
    reviewFormula('(a - (b - c))^2 / -(a + b) * (a * b)^c', new Map()).tex[0].replace(/\\left|\\right|[{} ]/g, ''),
  ).toBe(String.raw`\mathcalL=\frac(a-(b-c))^2-(a+b)\cdot(a\cdotb)^c`);
});
