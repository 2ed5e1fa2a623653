import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { asksSomething, closeLesson, goToStep, useLesson } from './state.ts';
import type { StepProps } from './StepBody.tsx';

/** More steps than this have no row of dots. */
const MAX_DOTS = 12;

export function StepDots({ steps, index }: StepProps): ReactNode {
  const outcomes = useLesson((state) => state.outcomes);
  return (
    <div className="step-dots">
      {(steps.length > MAX_DOTS ? [] : steps).map((_, i) => (
        <button
          key={i}
          aria-label={`Go to step ${i + 1}${outcomes[i] ? ', done' : ''}`}
          aria-current={i === index ? 'step' : undefined}
          data-done={outcomes[i] !== undefined}
          onClick={() => goToStep(i)}
        />
      ))}
    </div>
  );
}

/** Back and Next. While a question or task is open, Next reads Skip. */
export function StepNavigation({ steps, index }: StepProps): ReactNode {
  const mode = useLesson((state) => state.mode);
  const done = useLesson(({ outcomes }) => outcomes[index] !== undefined);
  const last = index === steps.length - 1;
  const skips = mode !== 'writing' && !done && asksSomething(steps[index]);
  return (
    <>
      <button className="button" disabled={index === 0} onClick={() => goToStep(index - 1)}>
        <ChevronLeft /> Back
      </button>
      <button
        className={skips || mode === 'writing' ? 'button' : 'button primary'}
        disabled={last && mode === 'writing'}
        onClick={() => (last ? closeLesson() : goToStep(index + 1))}
      >
        {skips ? 'Skip' : last && mode !== 'writing' ? 'Done' : 'Next'} {!last && <ChevronRight />}
      </button>
    </>
  );
}
