import { ListMinus } from 'lucide-react';
import type { ReactNode } from 'react';
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { ParamValue } from '../../graph-runtime/node-api/params.ts';
import { paramsOf, paramValues, wiredRows } from '../../graph-runtime/node-api/spec.ts';
import type { TermPreview } from '../../nodes/wire-types/loss.ts';
import { edit } from '../documents/document.ts';
import { useCatalog, useScope } from '../documents/scope.ts';
import { isStale, useResults } from '../engine/results.ts';
import { titleOf } from '../graph/nodes.ts';
import { ParamField } from '../inspector/ParamField.tsx';
import { showDialog } from '../shell/workspace.ts';
import { useTermGradients, windowNote } from '../solvers/use-term-gradients.ts';
import { formatValue } from '../widgets/format.ts';
import type { NodeInspectorProps, NodeView } from './registry.ts';

import './combine.css';

function Term({
  node,
  spec,
  compact,
  row,
  term,
  share,
}: NodeInspectorProps & { row: number; term?: TermPreview; share?: number }): ReactNode {
  const catalog = useCatalog();
  const title = useScope(({ graph }) => {
    const source = graph.nodes.find(({ id }) => id === node.inputs[`term${row}`].node);
    return source && titleOf(source, catalog);
  });
  const values = paramValues(spec, node);
  const params = paramsOf(spec, node);
  const anySolo = wiredRows(spec, node).some((other) => values[`solo${other}`]);
  const set = (name: string, value: ParamValue, gesture?: symbol): void =>
    edit((document) => setParam(document, node.id, name, value), gesture);
  return (
    <div className="term" data-muted={anySolo ? !values[`solo${row}`] : values[`mute${row}`]}>
      <div className="term-head">
        <span title={title}>{title}</span>
        <output aria-label={`Value ${row}`}>{term && formatValue(term.value)}</output>
      </div>
      <div className="term-controls nodrag">
        {[`mute${row}`, `solo${row}`].map((name) => (
          <button
            key={name}
            aria-label={params[name].label}
            title={`${params[name].label}. ${params[name].help}`}
            aria-pressed={values[name] === true}
            onClick={() => set(name, !values[name])}
          >
            {params[name].label[0]}
          </button>
        ))}
        <ParamField
          node={node}
          name={`weight${row}`}
          spec={params[`weight${row}`]}
          compact={compact}
          exposable={!compact}
          onChange={(value, gesture) => set(`weight${row}`, value, gesture)}
        />
      </div>
      {values.balance && (
        <div
          className="term-head note"
          title="The number above is the term's share. This is the weight that gives it that share."
        >
          <span>Balanced weight</span>
          <output aria-label={`Balanced weight ${row}`}>
            {term?.weight === undefined ? '–' : formatValue(term.weight)}
          </output>
        </div>
      )}
      {share !== undefined && (
        <div className="share">
          <progress aria-label={`Share of the gradient ${row}`} value={share} />
          <span>{Math.round(100 * share)}%</span>
        </div>
      )}
    </div>
  );
}

/** Combine's terms. In the inspector it also measures their gradients. */
function Mixer(props: NodeInspectorProps): ReactNode {
  const { node, spec, compact } = props;
  const preview = useResults((results) =>
    isStale(results, node.id) ? undefined : results.previews.get(node.id)?.preview,
  );
  const { gradients, problem } = useTermGradients(compact ? undefined : node.id);
  const terms = gradients?.terms ?? (preview?.type === 'loss' ? preview.terms : []);
  const norms = new Map(gradients?.terms.map(({ row, muted, norm }) => [row, muted ? 0 : norm]));
  const total = [...norms.values()].reduce((sum, norm) => sum + norm, 0);
  const rows = wiredRows(spec, node);
  return (
    <>
      {rows.map((row) => (
        <Term
          key={row}
          {...props}
          row={row}
          term={terms.find((term) => term.row === row)}
          share={total > 0 ? (norms.get(row) ?? 0) / total : undefined}
        />
      ))}
      {problem && <p className="failure">{problem}</p>}
      {!compact && (
        <div className="inspector-foot">
          <span className="note">
            {gradients &&
              `Bars: share of the gradient ${gradients.atStart ? 'at the start' : 'on the latest picture'}. ${windowNote(gradients)}`}
          </span>
          <button
            className="button"
            title="Runs the graph without each term in turn, to show what the term adds."
            disabled={rows.length < 2}
            onClick={() => showDialog('leaveOneOut')}
          >
            <ListMinus /> Leave one out
          </button>
        </div>
      )}
    </>
  );
}

export default { Inspector: Mixer, editsRows: true } satisfies NodeView;
