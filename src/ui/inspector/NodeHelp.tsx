import { lazy, type ReactNode } from 'react';
import type { NodeSpec } from '../../graph-runtime/node-api/spec.ts';
import { Boundary } from '../shell/Boundary.tsx';

const Formula = lazy(() => import('./Formula.tsx'));

/** The help text, formula and citation from a node's declaration. */
export function NodeHelp({ spec: { help, formula, source, departures, params, rows } }: { spec: NodeSpec }): ReactNode {
  const settings = Object.entries({ ...params, ...rows?.params });
  return (
    <div className="help">
      {(help || formula) && <h3>How it works</h3>}
      {help?.split('\n').map((paragraph) => (
        <p key={paragraph}>{paragraph}</p>
      ))}
      <Boundary name="The formula">{formula && <Formula tex={formula} />}</Boundary>
      {settings.length > 0 && <h3>What each setting does</h3>}
      {settings.map(([name, param]) => (
        <p key={name}>
          <b>{param.label}.</b> {param.help}
        </p>
      ))}
      {source && <h3>Source</h3>}
      {source && (
        <p>
          {source.authors} ({source.year}){source.title && <cite>, {source.title}</cite>}.
        </p>
      )}
      {departures && (
        <p>
          <b>Where we depart from it.</b> {departures}
        </p>
      )}
    </div>
  );
}
