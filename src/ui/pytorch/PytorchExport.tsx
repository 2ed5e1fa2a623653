import { zipSync } from 'fflate';
import { Check, Copy, Download, TriangleAlert } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import type { PytorchExport as Exported } from '../../nodes/pytorch/export.ts';
import { useDocument } from '../documents/document.ts';
import { engine } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { downloadFile } from '../files/file-dialogs.ts';
import { attempt } from '../shell/notify.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { PythonSource } from './PythonSource.tsx';
import './pytorch.css';

interface Outcome {
  exported?: Exported;
  failure?: string;
  /** What was asked for. */
  solver?: string;
  /** Kept after a failure, so that another can be chosen. */
  solvers: string[];
}

function useExport(solver: string | undefined): Outcome | undefined {
  const [outcome, setOutcome] = useState<Outcome>();
  useEffect(() => {
    let wanted = true;
    void engine()
      .then((remote) => remote.pytorchModule(useDocument.getState().document, solver))
      .then(
        (exported) => wanted && setOutcome({ exported, solver, solvers: exported.solvers }),
        (error: unknown) =>
          wanted && setOutcome((last) => ({ failure: messageOf(error), solver, solvers: last?.solvers ?? [] })),
      );
    return (): void => void (wanted = false);
  }, [solver]);
  return outcome;
}

function CopyButton({ text, label }: { text: string; label: string }): ReactNode {
  const [copied, setCopied] = useState<string>();
  const copy = (): Promise<void> => navigator.clipboard.writeText(text).then(() => setCopied(text));
  return (
    <button className="button" onClick={() => void attempt('It could not be copied', copy)}>
      {copied === text ? <Check /> : <Copy />} {label}
    </button>
  );
}

function download({ files }: Exported): void {
  if (files.length === 1) return downloadFile(files[0].name, files[0].bytes, 'text/x-python');
  const entries = Object.fromEntries(files.map(({ name, bytes }) => [name, bytes]));
  downloadFile('texture_loss.zip', zipSync(entries, { level: 1 }), 'application/zip');
}

function Instructions({ exported }: { exported: Exported }): ReactNode {
  const { code, command, departures, files, weights } = exported;
  const arrays = files.slice(1).map(({ name }) => name);
  return (
    <>
      <div className="actions">
        <button className="button primary" onClick={() => download(exported)}>
          <Download /> Download
        </button>
        <CopyButton text={code} label="Copy code" />
      </div>
      <p className="muted">
        The loss as an <code>nn.Module</code>, and a script that optimizes pixels with it. It needs torch, numpy and
        Pillow.
        {arrays.length > 0 && ` The zip also holds the graph's pictures: ${arrays.join(', ')}.`}
      </p>
      <h3>Run it</h3>
      <code className="pytorch-command">
        {command.split(/ (?=--)/).map((part, i) => (
          <span key={part}>
            {i > 0 && ' '}
            <span>{part}</span>
          </span>
        ))}
      </code>
      <div className="actions">
        <CopyButton text={command} label="Copy command" />
      </div>
      {weights.length > 0 && (
        <p className="muted">
          The folder of weights must hold {weights.join(' and ')}. <code>texloom weights download</code> fetches them.
        </p>
      )}
      {departures.length > 0 && (
        <>
          <h3>Where it differs</h3>
          <ul>
            {departures.map((text) => (
              <li key={text}>{text}</li>
            ))}
          </ul>
        </>
      )}
    </>
  );
}

export default function PytorchExport(): ReactNode {
  const [solver, setSolver] = useState<string>();
  const outcome = useExport(solver);
  const busy = useResults((state) => state.busy);
  const { exported, failure } = outcome?.solver === solver ? (outcome ?? {}) : {};
  const solvers = outcome?.solvers ?? [];
  return (
    <Dialog title="Export to PyTorch" size={failure && solvers.length < 2 ? 'narrow' : 'wide'}>
      <div className={failure ? 'pytorch failed' : 'pytorch'}>
        <div className="pytorch-side">
          {solvers.length > 1 && (
            <label>
              Loss of
              <select value={solver ?? solvers[0]} onChange={({ target }) => setSolver(target.value)}>
                {solvers.map((id) => (
                  <option key={id}>{id}</option>
                ))}
              </select>
            </label>
          )}
          {exported && <Instructions exported={exported} />}
          {failure && (
            <p role="alert" className="pytorch-failure">
              <TriangleAlert /> {failure}
            </p>
          )}
        </div>
        {exported && <PythonSource name={exported.files[0].name} code={exported.code} />}
        {!exported && !failure && (
          <p role="status" className="pytorch-waiting muted">
            {busy ? 'The script is written when the run has ended or is stopped.' : 'Writing the script…'}
          </p>
        )}
      </div>
    </Dialog>
  );
}
