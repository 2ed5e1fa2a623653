import { lazy, type ReactNode } from 'react';
import { useScope } from '../documents/scope.ts';
import { Boundary } from '../shell/Boundary.tsx';
import { useDockedNode } from './docking.ts';

const FormulaPanel = lazy(() => import('./FormulaPanel.tsx'));

/** The panel below the graph, while a node with a formula is selected. */
export function FormulaDock(): ReactNode {
  const node = useDockedNode();
  const key = useScope((scope) => scope.key);
  return (
    node && (
      <section className="formula-dock" aria-label="Formula editor">
        <Boundary name="The formula editor">
          <FormulaPanel key={key + node.id} node={node} />
        </Boundary>
      </section>
    )
  );
}
