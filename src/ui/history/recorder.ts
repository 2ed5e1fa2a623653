// Decides which of the results that the editor computes go into the history, and when.
import type { SessionRun } from '../../graph-runtime/session/finished-runs.ts';
import type { RunMode } from '../../graph-runtime/session/protocol.ts';
import { useDocument } from '../documents/document.ts';
import { attempt } from '../shell/notify.ts';
import type { CallEngine, NewRun } from './new-run.ts';

/** A result that only followed an edit waits this long, in case a drag goes on. */
const SETTLE_MS = 600;

export class Recorder {
  private waiting: NewRun[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;
  private recording: Promise<void> = Promise.resolve();
  /** Counts the evaluations that continued a drag. */
  private dragTicks = 0;

  constructor(private readonly callEngine: CallEngine) {}

  /** Returns the function that takes the evaluation's results. Those that a drag only passes through are left out. */
  beginEvaluation(mode: RunMode, continuesDrag: boolean): (owner: string, runs: SessionRun[]) => void {
    if (continuesDrag) {
      this.dragTicks++;
      this.waiting = [];
    }
    const tick = this.dragTicks;
    return (owner, runs) => {
      const finished = runs
        .filter(({ solved }) => solved || tick === this.dragTicks)
        .map((run) => ({ ...run, owner, requested: run.solved || mode === 'run' }));
      // A link that is only being viewed has no id, and stores nothing.
      if (owner) this.add(finished);
    };
  }

  private add(runs: NewRun[]): void {
    if (runs.length === 0) return;
    void this.flush();
    this.waiting = runs;
    // An unchanged preset would otherwise be dropped when another document is opened.
    if (runs.some(({ requested, owner }) => requested && owner === useDocument.getState().id))
      useDocument.setState({ edited: true });
    if (runs.some(({ solved }) => solved)) void this.flush();
    else this.timer = setTimeout(() => void this.flush(), SETTLE_MS);
  }

  /** Resolves when every result so far is stored, or has been reported as not stored. */
  flush(): Promise<void> {
    clearTimeout(this.timer);
    for (const run of this.waiting.splice(0)) {
      const record = async (): Promise<void> => (await import('./record-run.ts')).recordRun(run, this.callEngine);
      this.recording = this.recording.then(() => attempt('This run could not be kept in the history', record));
    }
    return this.recording;
  }
}
