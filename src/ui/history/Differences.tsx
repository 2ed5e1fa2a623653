import { type ReactNode, useMemo } from 'react';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { graphDiff } from './graph-diff.ts';

interface Props {
  before: GraphDocument;
  after: GraphDocument;
  /** Those of the two runs. */
  names: string[];
}

export function Differences({ before, after, names }: Props): ReactNode {
  const differences = useMemo(() => graphDiff(before, after, builtInCatalog()), [before, after]);
  return (
    <section>
      <header>
        <h3>What differs</h3>
        <span className="muted">
          From {names[0]} to {names[1]}
        </span>
      </header>
      {differences.length === 0 ? (
        <p className="muted">The two graphs are the same, apart from positions, titles and notes.</p>
      ) : (
        <ul className="run-differences" aria-label="What differs">
          {differences.map(({ subject, text, lines }, i) => (
            <li key={i}>
              <b>{subject}:</b> {text}
              {lines?.map((line, row) => {
                const Tag = line.kind === 'added' ? 'ins' : 'del';
                return (
                  <Tag key={row}>
                    <span>{line.kind === 'added' ? '+' : '−'}</span> <code>{line.text}</code>
                  </Tag>
                );
              })}
            </li>
          ))}
        </ul>
      )}
    </section>
  );
}
