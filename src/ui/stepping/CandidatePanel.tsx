import type { ReactNode } from 'react';
import type { ShownTrace } from '../../nodes/solvers/copy-steps/step-frame.ts';
import type { Position } from '../../ops/copying/steps.ts';
import { PictureImage } from '../viewer/PictureImage.tsx';
import { formatValue } from '../widgets/format.ts';
import { listCandidates, roundedCost } from './candidates.ts';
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
    eligible > 1 ? `was drawn from ${eligible.toLocaleString('en')} allowed places` : 'is the only place allowed';
  return `${hasPick ? 'Your pick may not be used here. ' : ''}The green one ${drawn}.`;
}

export function CandidatePanel({ trace, hasPick, isClosed, onPick }: Props): ReactNode {
  const how = isClosed ? 'A click on another opens the node into parts and uses it.' : 'Click another to use it.';
  return (
    <StepPanel
      number={3}
      title="The best candidates"
      tools={<small>by cost, without close neighbours</small>}
      caption={`${choiceText(trace, hasPick)} ${how}`}
    >
      <ul className="candidates">
        {listCandidates(trace).map(({ candidate, rank, isChosen, tag }) => (
          <li key={tag}>
            <button
              aria-label={rank === undefined ? 'The match in use' : `Candidate ${tag}`}
              aria-pressed={isChosen}
              onClick={() => isChosen || onPick(candidate, rank)}
            >
              <PictureImage picture={candidate.picture} />
              <b>{tag}</b>
            </button>
            <span>{formatValue(roundedCost(candidate.cost))}</span>
          </li>
        ))}
      </ul>
    </StepPanel>
  );
}
