import type { ReactNode } from 'react';
import { colouredSpans } from './token-classes.ts';
import './formula.css';

const MAX_LINES = 8;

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
  const hidden = lines.length - MAX_LINES;
  return (
    <code className="formula-text">
      {lines.slice(hidden > 0 ? hidden + 1 : 0).map((line, i) => (
        <Line key={i} text={line.length > 200 ? `${line.slice(0, 200)}…` : line} />
      ))}
      {hidden > 0 && <span className="muted">after {hidden + 1} more lines</span>}
      {lines.length === 0 && <span className="muted">Write a formula</span>}
    </code>
  );
}
