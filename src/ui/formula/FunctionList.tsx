import { Fragment, type ReactNode } from 'react';
import { type FunctionName, helpOf, SECTIONS, usageOf } from '../../ops/formula/signatures.ts';

export function FunctionList({ onPick }: { onPick: (name: FunctionName) => void }): ReactNode {
  return (
    <div className="formula-aside formula-functions" role="group" aria-label="Functions">
      <p className="muted">
        <code>name = …</code> names a value, <code>name: …</code> is a term, and <code>#</code> starts a comment. Any
        other name becomes an input. The operators are <code>+ - * / ^ @</code>, and the axes <code>positions</code>,{' '}
        <code>height</code>, <code>width</code> and <code>channels</code>.
      </p>
      {SECTIONS.map(({ title, names }) => (
        <Fragment key={title}>
          <h3>{title}</h3>
          {names.map((name) => (
            <button key={name} onClick={() => onPick(name)}>
              <code className="token-function">{usageOf(name)}</code> <span className="muted">{helpOf(name)}</span>
            </button>
          ))}
        </Fragment>
      ))}
    </div>
  );
}
