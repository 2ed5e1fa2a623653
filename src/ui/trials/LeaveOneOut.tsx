import { type ReactNode, useMemo } from 'react';
import { useDocument } from '../documents/document.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { type Combine, combinesOf, withoutEachTerm } from './combine-terms.ts';
import { TrialRunner } from './trial-runner.ts';
import { useTrialSetup } from './trial-setup.ts';
import { TrialDialog, Unsuitable } from './TrialDialog.tsx';
import { type Variant, variantOf } from './variants.ts';

const TITLE = 'Leave one out';
const runner = new TrialRunner();

function TermsOf({ graph, combines }: { graph: Variant; combines: Combine[] }): ReactNode {
  const id = useTrialSetup((setup) => setup.combine);
  const combine = combines.find((other) => other.id === id) ?? combines[0];
  const variants = useMemo(() => [graph, ...withoutEachTerm(graph, combine)], [graph, combine]);
  return (
    <TrialDialog
      tool="leaveOneOut"
      title={TITLE}
      runner={runner}
      graph={graph}
      variants={variants}
      reference={0}
      note={`Runs the full loss, and the loss without each of the ${combine.terms.length} terms of ${combine.label} that count. Your document and its results stay as they are.`}
    >
      {combines.length > 1 && (
        <label>
          Terms of
          <select value={combine.id} onChange={({ target }) => useTrialSetup.setState({ combine: target.value })}>
            {combines.map((other) => (
              <option key={other.id} value={other.id}>
                {other.label}
              </option>
            ))}
          </select>
        </label>
      )}
    </TrialDialog>
  );
}

export default function LeaveOneOut(): ReactNode {
  const document = useDocument((state) => state.document);
  const found = useMemo(() => {
    const graph = variantOf('Full loss', document, builtInCatalog());
    if (typeof graph === 'string') return graph;
    const all = combinesOf(graph, builtInCatalog());
    const combines = all.filter(({ terms }) => terms.length > 1);
    if (combines.length > 0) return { graph, combines };
    return all.length > 0
      ? `${all[0].label} has fewer than two terms that count, so none can be left out. Wire another loss to it, or unmute one.`
      : 'No Combine node leads to the result, so there are no terms to leave out. Wire two or more losses to a Combine, and that to the solver.';
  }, [document]);
  return typeof found === 'string' ? <Unsuitable title={TITLE} reason={found} /> : <TermsOf {...found} />;
}
