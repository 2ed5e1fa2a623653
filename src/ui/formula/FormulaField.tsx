import { lazy, type ReactNode } from 'react';
import { Boundary } from '../shell/Boundary.tsx';
import { editFormula, useDockedNode } from './docking.ts';
import type { FormulaProps } from './FormulaEditor.tsx';
import { FormulaText } from './FormulaText.tsx';

const FormulaEditor = lazy(() => import('./FormulaEditor.tsx'));

function Editable(props: FormulaProps): ReactNode {
  const { id } = props.node;
  if (useDockedNode()?.id === id)
    return (
      <button className="link" onClick={() => editFormula(id)}>
        Edit it below the graph
      </button>
    );
  return (
    <Boundary name="The formula editor">
      <FormulaEditor {...props} />
    </Boundary>
  );
}

/** A formula parameter: its text on a node's card, and its editor anywhere else. */
export function FormulaField({ compact, ...props }: FormulaProps & { compact: boolean }): ReactNode {
  if (!compact) return <Editable {...props} />;
  return (
    <button className="formula-card" title="Edit the formula" onClick={() => editFormula(props.node.id)}>
      <FormulaText text={props.value} />
    </button>
  );
}
