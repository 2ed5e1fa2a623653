import './steps.css';
import { ChevronLeft, ChevronRight, Maximize, X } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { useDocument } from '../documents/document.ts';
import { useResults } from '../engine/results.ts';
import { Boundary } from '../shell/Boundary.tsx';
import { attempt } from '../shell/notify.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { asksSomething, goToStep, reveal, stepsNow, useLesson } from './state.ts';
import { StepBody } from './StepBody.tsx';
import { StepDots } from './StepNavigation.tsx';
import StepViewer from './StepViewer.tsx';

/** Shows the step's answer if it is still open, and otherwise goes on. */
function advance(index: number): void {
  const steps = stepsNow();
  if (asksSomething(steps[index]) && !useLesson.getState().outcomes[index]) reveal(index);
  else if (index + 1 < steps.length) goToStep(index + 1);
}

function leave(): void {
  if (document.fullscreenElement) void document.exitFullscreen();
  useWorkspace.setState({ presenting: false });
}

function toggleFullScreen(): void {
  void attempt('The full screen is not available', () =>
    document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen(),
  );
}

/** Page Down and Page Up are what a presenter's remote control sends. */
function actionFor(key: string, index: number): (() => void) | undefined {
  const choice = Number(key) - 1;
  const open = useLesson.getState().outcomes[index] ? 0 : (stepsNow()[index].question?.choices.length ?? 0);
  if (key === 'ArrowRight' || key === 'PageDown') return () => advance(index);
  if (key === 'ArrowLeft' || key === 'PageUp') return () => index > 0 && goToStep(index - 1);
  if (choice >= 0 && choice < open) return () => reveal(index, choice);
  return key === 'Escape' ? leave : key === 'f' ? toggleFullScreen : undefined;
}

/** One large picture and the step's text, for a projector. */
export default function Presentation({ index }: { index: number }): ReactNode {
  const { title, lesson: steps = [] } = useDocument((state) => state.document);
  const busy = useResults((state) => state.busy);
  const open = useLesson(({ outcomes }) => !outcomes[index] && asksSomething(steps[index]));
  const page = useRef<HTMLElement>(null);
  useEffect(() => page.current?.focus(), []);
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const { target, key, ctrlKey, metaKey, altKey } = event;
      const inField = target instanceof Element && target.matches('input:not([type=checkbox]), select, textarea, [contenteditable]');
      if (ctrlKey || metaKey || altKey || (inField && !key.startsWith('Page'))) return;
      const action = actionFor(key, index);
      if (!action) return;
      event.preventDefault();
      event.stopPropagation();
      action();
    };
    // Captured, because a picture that has the focus would pan with the arrow keys.
    window.addEventListener('keydown', onKeyDown, true);
    return (): void => window.removeEventListener('keydown', onKeyDown, true);
  }, [index]);
  return (
    <main ref={page} className="presentation" tabIndex={-1} data-busy={busy} data-layout="presentation">
      <section className="viewer" aria-label="Viewer">
        <Boundary name="The picture" resetKeys={[index]}>
          <StepViewer index={index} />
        </Boundary>
      </section>
      <section className="slide" aria-label="Lesson">
        <header>
          <h1>{title}</h1>
          {document.fullscreenEnabled && <IconButton icon={Maximize} label="Full screen (F)" onClick={toggleFullScreen} />}
          <IconButton icon={X} label="Leave the presentation (Esc)" onClick={leave} />
        </header>
        <StepBody key={index} steps={steps} index={index} />
        <footer>
          <h2 aria-live="polite">
            Step {index + 1} of {steps.length}
          </h2>
          <StepDots steps={steps} index={index} />
          <button className="button" aria-label="Back" disabled={index === 0} onClick={() => goToStep(index - 1)}>
            <ChevronLeft />
          </button>
          <button className="button primary" disabled={!open && index === steps.length - 1} onClick={() => advance(index)}>
            {open ? 'Answer' : 'Next'} <ChevronRight />
          </button>
        </footer>
      </section>
    </main>
  );
}
