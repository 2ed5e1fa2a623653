import { BookOpen, CircleAlert, Play, TriangleAlert } from 'lucide-react';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { EXAMPLES } from '../../ops/formula/examples.ts';
import { isSign, tokenize, withNamesReplaced } from '../../ops/formula/tokens.ts';
import { keysText } from '../commands/commands.ts';
import { useScope } from '../documents/scope.ts';
import { evaluate } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { useFocusRequest } from './docking.ts';
import { FunctionList } from './FunctionList.tsx';
import { type Finding, reviewFormula, typeDetail, typeText } from './review.ts';
import { showResultOf } from './show-result.ts';
import { Typeset } from './Typeset.tsx';
import { useCodeEditor } from './use-code-editor.ts';
import { useInputTypes } from './use-input-types.ts';
import { wireFindings } from './wire-findings.ts';

export interface FormulaProps {
  node: GraphNode;
  label: string;
  value: string;
  onChange: (text: string, gesture?: symbol) => void;
}

/** An example in the node's own names: x becomes an input that depends on the candidate, and y one that does not. */
function adapted(example: string, { inputs }: GraphNode): string {
  if (Object.hasOwn(inputs, 'x') && Object.hasOwn(inputs, 'y')) return example;
  const { statuses } = useResults.getState();
  const taken = tokenize(example).flatMap(({ value }, i, tokens) => (isSign(tokens.at(i + 1), '=', ':') ? value : []));
  const free = Object.keys(inputs).filter((name) => !taken.includes(name));
  const varies = (name: string): boolean => statuses.get(inputs[name].node)?.state === 'deferred';
  const x = free.sort().find(varies) ?? 'x';
  const y = free.find((name) => !varies(name)) ?? 'y';
  return x === y ? example : withNamesReplaced(example, new Map(Object.entries({ x, y })));
}

function FindingLine({ finding, text, onShow }: { finding: Finding; text: string; onShow: () => void }): ReactNode {
  const { severity, message, start, fixes = [] } = finding;
  return (
    <p data-severity={severity}>
      {severity === 'error' ? <CircleAlert /> : <TriangleAlert />}
      <button className="link" onClick={onShow}>
        Line {text.slice(0, start).split('\n').length}
      </button>
      <span>{message}</span>
      {fixes.map(({ label, apply }) => (
        <button key={label} className="button" onClick={apply}>
          {label}
        </button>
      ))}
    </p>
  );
}

/** With a `title` it fills the panel below the graph; without, it is a field in a column. */
export default function FormulaEditor({
  node,
  title,
  label,
  value,
  onChange,
}: FormulaProps & { title?: string }): ReactNode {
  const { graph, catalog } = useScope();
  const inputs = useInputTypes(node);
  const [listing, setListing] = useState(false);
  const run = (): void => {
    showResultOf(node.id);
    void evaluate('run');
  };
  const [attach, text, editor] = useCodeEditor({ label, value, onChange, onRun: run });
  const review = useMemo(() => reviewFormula(text, inputs), [text, inputs]);
  const findings = useMemo(() => {
    const spec = catalog.get(node.type);
    const all = [...(spec ? wireFindings(graph, node, spec, review) : []), ...review.findings];
    return all.sort((a, b) => a.severity.localeCompare(b.severity) || a.start - b.start);
  }, [graph, catalog, node, review]);
  useEffect(
    () => editor?.annotate(review, findings, Object.keys(node.inputs)),
    [editor, review, findings, node.inputs],
  );

  const wanted = useFocusRequest((request) => request.node === node.id);
  useEffect(() => {
    if (!wanted || !editor) return;
    useFocusRequest.setState({ node: undefined });
    editor.focus();
  }, [wanted, editor]);

  const pick = (name: string): void => editor?.replace(adapted(EXAMPLES[name as keyof typeof EXAMPLES].text, node));
  return (
    <div className="formula-editor" data-docked={title !== undefined}>
      <div className="formula-bar">
        {title && <h2>{title}</h2>}
        <ul className="formula-inputs" aria-label="Inputs">
          {[...inputs]
            .sort(([a], [b]) => (a < b ? -1 : 1))
            .map(([name, type]) => (
              <li key={name} title={typeDetail(type)}>
                <code>{name}</code> {typeText(type)}
              </li>
            ))}
        </ul>
        <select
          aria-label="Examples"
          title="Replaces the text. Undo brings it back."
          value=""
          onChange={({ target }) => pick(target.value)}
        >
          <option value="" disabled>
            Examples
          </option>
          {Object.entries(EXAMPLES).map(([name, example]) => (
            <option key={name} value={name}>
              {example.title}
            </option>
          ))}
        </select>
        <button className="button" aria-pressed={listing} onClick={() => setListing(!listing)}>
          <BookOpen /> Functions
        </button>
        {title && (
          <button className="button" title={keysText('Ctrl+Enter')} onClick={() => editor?.run()}>
            <Play /> Try it <kbd>{keysText('Ctrl+Enter')}</kbd>
          </button>
        )}
      </div>
      <div className="formula-code" ref={attach} />
      <div className="formula-findings" role="status">
        {findings.slice(0, 1).map((finding) => (
          <FindingLine key={finding.message} finding={finding} text={text} onShow={() => editor?.select(finding)} />
        ))}
      </div>
      {listing ? <FunctionList onPick={(name) => editor?.insertCall(name)} /> : <Typeset lines={review.tex} />}
    </div>
  );
}
