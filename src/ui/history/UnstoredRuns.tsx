import type { ReactNode } from 'react';
import { downloadFile } from '../files/file-dialogs.ts';
import { countRuns } from './run.ts';
import { MAX_UNSTORED, storeWaitingRuns, useUnstored } from './unstored-runs.ts';

export function UnstoredRuns(): ReactNode {
  const { runs } = useUnstored();
  const last = runs.at(-1);
  const picture = last?.parts.pictures?.picture;
  return (
    last && (
      <div className="run-unstored" role="alert">
        <p>
          <b>{countRuns(runs.length)} could not be kept.</b> {last.cause} This tab holds the last {MAX_UNSTORED} such
          runs until it is closed or reloaded.
        </p>
        <button className="button" onClick={() => void storeWaitingRuns()}>
          Try again
        </button>
        {picture && (
          <button className="button" onClick={() => downloadFile(`${last.run.title}.png`, picture, 'image/png')}>
            Download the last picture
          </button>
        )}
      </div>
    )
  );
}
