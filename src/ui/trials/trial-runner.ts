// Runs a trial cell by cell. Its results stay while the page is open, so a dialog that is opened again still has them.
import { proxy } from 'comlink';
import { create } from 'zustand';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import type { RunTime } from '../../graph-runtime/session/side-runs.ts';
import { exemplarOf, referenceOf } from '../../nodes/study/study-graph.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { callEngine } from '../engine/engine.ts';
import { type Case, type Cell, cellKey, doneCell, type Trial, type TrialResults } from './trial.ts';
import { cellGraph } from './variants.ts';

export interface TrialState extends TrialResults {
  /** The `recipeOf` the trial that the results belong to. */
  recipe: string;
  /** The cell that is being computed, and the share of its solver's work that is done. */
  current?: { key: string; fraction: number };
  running: boolean;
}

export const NO_RESULTS: TrialState = { recipe: '', cells: new Map(), exemplars: new Map(), running: false };

/** All that decides a cell, apart from its case. */
export function recipeOf({ variants, model }: Trial): string {
  const graphs = variants.map(({ document, result }) => [result, document.nodes, document.groups, document.controls]);
  return JSON.stringify([model, graphs], (name, value: unknown) => (name === 'position' ? undefined : value));
}

function stopSideRuns(): void {
  // A worker that cannot be reached runs nothing.
  callEngine((remote) => remote.stopSideRuns()).catch(() => undefined);
}

/** For each variant, the time of its first cell, or why that fails. */
export function timeVariants({ variants, cases }: Trial): Promise<(RunTime | string | undefined)[]> {
  stopSideRuns();
  const times = variants.map((variant) => {
    const document = cellGraph(variant, cases[0].photo, cases[0].seed, builtInCatalog());
    return callEngine((remote) => remote.timeRun(document, variant.result)).catch(messageOf);
  });
  return Promise.all(times);
}

export class TrialRunner {
  readonly useState = create<TrialState>(() => NO_RESULTS);
  private running = new AbortController();

  /** Runs the cells that have no result yet, and those that failed. */
  async start(trial: Trial): Promise<void> {
    const { useState: state } = this;
    const recipe = recipeOf(trial);
    if (state.getState().running) return;
    const { signal } = (this.running = new AbortController());
    // A cell may be waiting for the editor's own run, which a stop leaves alone.
    const stopped = new Promise<undefined>((resolve) => signal.addEventListener('abort', () => resolve(undefined)));
    state.setState((last) => ({ ...(last.recipe === recipe ? last : NO_RESULTS), recipe, running: true }));
    try {
      for (const one of trial.cases) {
        for (const variant of trial.variants.keys()) {
          const key = cellKey(variant, one);
          if (doneCell(state.getState().cells.get(key))) continue;
          state.setState({ current: { key, fraction: 0 } });
          const cell = await Promise.race([this.runCell(trial, variant, one, signal), stopped]).catch(
            (error: unknown) => ({
              problem: messageOf(error),
            }),
          );
          if (cell) state.setState(({ cells }) => ({ cells: new Map(cells).set(key, cell) }));
          if (!cell || signal.aborted) return;
        }
      }
    } finally {
      state.setState({ running: false, current: undefined });
    }
  }

  stop(): void {
    this.running.abort();
    stopSideRuns();
  }

  /** Undefined if it is stopped, or if an edit in another tab has the editor compute. */
  private async runCell(trial: Trial, index: number, one: Case, signal: AbortSignal): Promise<Cell | undefined> {
    const { useState: state } = this;
    const variant = trial.variants[index];
    const key = cellKey(index, one);
    const [first, document] = [trial.variants[0], variant].map((other) =>
      cellGraph(other, one.photo, one.seed, builtInCatalog()),
    );
    const exemplar = exemplarOf(first);
    if (exemplar && !state.getState().exemplars.has(one.photo.key)) {
      const shown = (await callEngine((remote) => remote.sideRun(first, referenceOf(first, exemplar).id)))?.value;
      if (!shown || signal.aborted) return undefined;
      state.setState(({ exemplars }) => ({ exemplars: new Map(exemplars).set(one.photo.key, shown) }));
    }
    // Progress has a channel of its own, so the last of it may arrive after the result.
    const onProgress = (fraction: number): void =>
      state.setState(({ current }) => ({ current: current?.key === key ? { key, fraction } : current }));
    const made = await callEngine((remote) => remote.sideRun(document, variant.result, proxy(onProgress)));
    if (!made || signal.aborted) return undefined;
    const { value: snapshot, run } = made;
    if (!snapshot) throw new Error('The result has no picture.');
    const start = performance.now();
    const measures = await callEngine((remote) => remote.measure(first, snapshot, trial.model));
    const { ms, resumedAt, backend, networks } = run;
    return measures && { snapshot, measures, ms, resumedAt, backend, networks, measuringMs: performance.now() - start };
  }
}
