import type { Step } from '../../graph-runtime/evaluation/plan.ts';
import { comment } from './python-text.ts';

/** Such as `Gram loss "style"`. */
export function nodeLabel({ node, definition }: Step): string {
  return `${definition.title} "${node.id}"`;
}

/** What a node is, with its formula and its source. */
export function nodeComment(step: Step, ...more: string[]): string {
  const { summary, formula, source, departures } = step.definition;
  const title = step.node.title ? ` (${step.node.title})` : '';
  const cited = source && `Source: ${source.authors} (${source.year})${source.title ? `, "${source.title}"` : ''}.`;
  const prose = (text: string | undefined): string | undefined => text && comment(text);
  const lines = [
    prose(`${nodeLabel(step)}${title}. ${summary}`),
    formula && comment(`  $${formula}$`, Infinity),
    ...[cited, departures, ...more].map(prose),
  ];
  return lines.filter(Boolean).join('\n');
}
