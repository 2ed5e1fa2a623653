import './embed.css';
import { CircleAlert, GraduationCap, Image, Workflow } from 'lucide-react';
import { lazy, type ReactNode, useEffect, useRef, useState } from 'react';
import { withView } from '../../graph-runtime/document/link.ts';
import { useDocument } from '../documents/document.ts';
import { useResults } from '../engine/results.ts';
import { mainNode } from '../graph/nodes.ts';
import { ControlField } from '../inspector/ControlsPanel.tsx';
import { playLesson, useStepIndex } from '../lessons/state.ts';
import { Boundary } from '../shell/Boundary.tsx';
import logo from '../shell/logo.svg';
import { useWorkspace } from '../shell/workspace.ts';
import { isFramed } from './address.ts';
import { EditorButton } from './EditorButton.tsx';
import { EmbedGraph } from './EmbedGraph.tsx';
import { EmbedNotices, Facts, Failures } from './EmbedMessages.tsx';
import { EmbedPicture } from './EmbedPicture.tsx';
import { EmbedSources } from './EmbedSources.tsx';
import { RunBar } from './RunBar.tsx';

const EmbeddedLesson = lazy(() => import('../lessons/EmbeddedLesson.tsx'));
const StepViewer = lazy(() => import('../lessons/StepViewer.tsx'));

function Opened(): ReactNode {
  const graph = useDocument((state) => state.document);
  const busy = useResults((state) => state.busy);
  const [shown, setShown] = useState<'picture' | 'graph'>('picture');
  const body = useRef<HTMLDivElement>(null);
  const show = (next: typeof shown): void => {
    setShown(next);
    body.current?.scrollTo({ top: 0 });
  };
  const { title, description, controls, lesson = [] } = graph;
  const step = useStepIndex();
  const main = mainNode(graph);
  useEffect(() => {
    const before = document.title;
    document.title = `${title} – Texloom`;
    return (): void => void (document.title = before);
  }, [title]);
  return (
    <main className="embed" data-busy={busy} data-layout="embed">
      <header>
        <img src={logo} alt="Texloom" />
        <h1>{title || 'Untitled'}</h1>
        <EditorButton />
      </header>
      <div ref={body} className="embed-body">
        <section className="embed-result" aria-label="Result">
          <Boundary key={shown} name={`The ${shown}`}>
            {shown === 'graph' ? (
              <EmbedGraph />
            ) : step === undefined ? (
              <EmbedPicture node={main} />
            ) : (
              <div className="embed-stage viewer step-viewer">
                <StepViewer index={step} />
              </div>
            )}
          </Boundary>
          <div className="segmented" role="group" aria-label="View">
            <button aria-pressed={shown === 'picture'} onClick={() => show('picture')}>
              <Image /> Picture
            </button>
            <button aria-pressed={shown === 'graph'} onClick={() => show('graph')}>
              <Workflow /> Graph
            </button>
          </div>
        </section>
        <section className="embed-side" aria-label="Controls">
          <Failures />
          {step === undefined ? (
            <>
              {description && <p className="muted">{description}</p>}
              {lesson.length > 0 && (
                <button className="button" onClick={() => playLesson()}>
                  <GraduationCap /> Start the lesson
                </button>
              )}
              <Boundary name="The controls">
                {controls.map((control) => (
                  <ControlField key={control.name} control={control} />
                ))}
                <EmbedSources />
              </Boundary>
            </>
          ) : (
            <Boundary name="The lesson">
              <EmbeddedLesson index={step} />
            </Boundary>
          )}
          <Facts />
        </section>
      </div>
      <footer className="embed-foot">
        <EmbedNotices />
        <RunBar node={main} onRun={() => show('picture')} />
      </footer>
    </main>
  );
}

/** A link as its picture, its controls, Run and Download: for phones, and for frames in other pages. */
export default function EmbedView(): ReactNode {
  const openCount = useDocument((state) => state.openCount);
  const problem = useWorkspace((state) => state.linkProblem);
  if (problem)
    return (
      <main className="embed-message">
        <h1>
          <CircleAlert /> The link could not be opened
        </h1>
        <p role="alert">{problem}</p>
        <a className="button" href={withView(location.href.split('#')[0])} target={isFramed() ? '_blank' : undefined}>
          Open Texloom
        </a>
      </main>
    );
  if (openCount > 0) return <Opened key={openCount} />;
  return (
    <main className="embed-message">
      <p className="muted">Starting…</p>
      <EmbedNotices />
    </main>
  );
}
