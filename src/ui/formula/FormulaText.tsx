import type { ReactNode } from 'react';
import { colouredSpans } from './token-classes.ts';
import './formula.css';

/** More than the style sheet leaves room for. */
const MAX_LINES = 11;
const MAX_LENGTH = 300;

function Line({ text }: { text: string }): ReactNode {
  const spans = colouredSpans(text);
  return (
    <span>
      {spans.flatMap(({ start, end, className }, i) => [
        text.slice(spans[i - 1]?.end ?? 0, start),
        <span key={start} className={className}>
          {text.slice(start, end)}
        </span>,
      ])}
      {text.slice(spans.at(-1)?.end ?? 0)}
    </span>
  );
}

/** A formula in colour, without the lines that are only comments. */
export function FormulaText({ text }: { text: string }): ReactNode {
  const lines = text.split('\n').filter((line) => !/^\s*(#|$)/.test(line));
  return (
    <code className="formula-text">
      {lines.slice(0, MAX_LINES).map((line, i) => (
        <Line key={i} text={line.slice(0, MAX_LENGTH)} />
      ))}
      {lines.length === 0 && <span className="muted">Write a formula</span>}
    </code>
  );
}
