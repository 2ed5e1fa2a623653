import { Pencil, RotateCcw, Star, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useDocument } from '../documents/document.ts';
import { attempt } from '../shell/notify.ts';
import { requestPersistence } from '../storage/persistence.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { InlineText } from '../widgets/InlineText.tsx';
import { FileImage } from './FileImage.tsx';
import { readPart, updateRun } from './history-store.ts';
import { restoreRun } from './restore-run.ts';
import { keyOf, nameOf, type Run } from './run.ts';
import { timeText } from './RunFacts.tsx';
import { storeWaitingRuns } from './unstored-runs.ts';
import { useAsync } from './use-async.ts';

const MAX_NAME = 80;
const SIDES = ['A', 'B'];

interface Props {
  run: Run;
  /** 0 if it is shown as A, 1 as B, and -1 if it is not shown. */
  side: number;
  /** Names its document too. */
  withTitle: boolean;
  onShow: (side: number) => void;
  onDelete: () => void;
}

function whenText(time: number): string {
  const date = new Date(time);
  const today = date.toDateString() === new Date().toDateString();
  return date.toLocaleString([], today ? { timeStyle: 'short' } : { dateStyle: 'short', timeStyle: 'short' });
}

function mark(run: Run, marks: Partial<Run>): void {
  void attempt(`${nameOf(run)} could not be changed`, async () => {
    if (!(await updateRun(run, () => marks))) throw new Error('It is no longer in the history.');
    // An unchanged preset would otherwise be dropped when another document is opened.
    if (run.owner === useDocument.getState().id) useDocument.setState({ edited: true });
    await (marks.starred === false ? storeWaitingRuns() : requestPersistence());
  });
}

export function RunRow({ run, side, withTitle, onShow, onDelete }: Props): ReactNode {
  const [renaming, setRenaming] = useState(false);
  const thumbnail = useAsync(keyOf(run), () => readPart(run, 'thumbnail')).value;
  const name = nameOf(run);
  const onRenamed = (text: string | undefined): void => {
    setRenaming(false);
    if (text !== undefined) mark(run, { name: text.slice(0, MAX_NAME) });
  };
  const about = [withTitle && run.title, run.output, run.change].filter(Boolean).join(' · ');
  return (
    <li className="run-row" aria-label={name} data-shown={side >= 0} tabIndex={-1}>
      {thumbnail ? <FileImage file={thumbnail} /> : <span className="no-picture" />}
      <div className="run-title">
        {renaming ? (
          <InlineText label="Name" value={name} onDone={onRenamed} />
        ) : (
          <>
            <strong title={name}>{name}</strong>
            <small>
              {whenText(run.finishedAt)} · {timeText({ ms: run.ms })}
            </small>
          </>
        )}
      </div>
      <small className="run-change" title={about}>
        {about}
      </small>
      <div className="run-actions">
        {SIDES.map((letter, i) => (
          <button
            key={letter}
            className="run-side"
            data-side={i}
            aria-label={`Show ${name} as ${letter}`}
            title={i === 0 ? 'Show on the left' : 'Show on the right'}
            aria-pressed={side === i}
            onClick={() => onShow(i)}
          >
            {letter}
          </button>
        ))}
        <IconButton
          icon={Star}
          label={`Star ${name}`}
          aria-pressed={run.starred}
          onClick={() => mark(run, { starred: !run.starred })}
        />
        <IconButton icon={Pencil} label={`Rename ${name}`} onClick={() => setRenaming(true)} />
        <IconButton
          icon={RotateCcw}
          label={`Restore ${name}`}
          onClick={() => void attempt(`${name} could not be restored`, () => restoreRun(run))}
        />
        <IconButton icon={Trash2} label={`Delete ${name}`} onClick={onDelete} />
      </div>
    </li>
  );
}
