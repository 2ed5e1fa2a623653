import type { WireTypeSpec } from '../../graph-runtime/values/wire-type.ts';

const sheet = new CSSStyleSheet();
document.adoptedStyleSheets.push(sheet);

/** Defines the class `type-<id>` for each wire type. Ports and wires read `--type` (the colour) and `--shape` from it. */
export function setWireStyles(wireTypes: WireTypeSpec[]): void {
  const rules = wireTypes.flatMap(({ id, colour, shape }) => [
    `.type-${id} { --type: ${colour.light}; --shape: ${shape}; }`,
    `[data-theme='dark'] .type-${id} { --type: ${colour.dark}; }`,
  ]);
  sheet.replaceSync(rules.join('\n'));
}
