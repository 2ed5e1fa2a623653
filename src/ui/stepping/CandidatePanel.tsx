import type { ReactNode } from 'react';
import type { ShownTrace } from '../../nodes/solvers/copy-steps/step-frame.ts';
import type { Position } from '../../ops/copying/steps.ts';
import { PictureImage } from '../viewer/PictureImage.tsx';
import { formatValue } from '../widgets/format.ts';
import { listCandidates } from './candidates.ts';
import { StepPanel } from './StepPanel.tsx';

interface Props {
  trace: ShownTrace;
  /** The document has a pick for this step. */
  hasPick: boolean;
  /** The node takes no picks, so a click opens it into parts first. */
  isClosed: boolean;
  onPick: (position: Position, rank: number | undefined) => void;
}

function choiceText({ picked, eligible }: ShownTrace, hasPick: boolean): string {
  if (picked) return 'The green one is your pick.';
  const drawn =
    eligible > 1 ? `was drawn at random from ${eligible.toLocaleString('en')} allowed` : 'is the only one allowed';
  return `${hasPick ? 'Your pick may not be used here. ' : ''}The green one ${drawn}.`;
}

export function CandidatePanel({ trace, hasPick, isClosed, onPick }: Props): ReactNode {
  const how = isClosed ? 'Click another to open the node into parts and use it.' : 'Click another to use it.';
  return (
    <StepPanel number={3} title="The best candidates, and their costs" caption={`${choiceText(trace, hasPick)} ${how}`}>
      <ul className="candidates">
        {listCandidates(trace).map(({ candidate, rank, isChosen, tag }) => (
          <li key={tag}>
            <button
              aria-label={rank === undefined ? 'The match in use' : `Candidate ${tag}`}
              aria-description={`Cost ${formatValue(candidate.cost)}`}
              aria-pressed={isChosen}
              onClick={() => isChosen || onPick(candidate, rank)}
            >
              <PictureImage picture={candidate.picture} />
              <b>{tag}</b>
              <span>{formatValue(candidate.cost)}</span>
            </button>
          </li>
        ))}
      </ul>
    </StepPanel>
  );
}
