import { Pencil, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { Bundle } from '../../graph-runtime/document/schema.ts';
import { useDocument } from '../documents/document.ts';
import { openDocument } from '../documents/open.ts';
import { useLayout } from '../shell/layout.ts';
import { attempt } from '../shell/notify.ts';
import { useSettings } from '../shell/settings.ts';
import { closeDialog } from '../shell/workspace.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { useLoaded } from '../widgets/use-loaded.ts';
import { playLesson } from './state.ts';
import { writeLesson } from './writing.ts';

const FILES = import.meta.glob<string>('../../../lessons/*.texloom.json', { eager: true, query: '?raw', import: 'default' });

function loadLessons(): Promise<Bundle[]> {
  const paths = Object.keys(FILES).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  return Promise.all(paths.map((path) => loadDocument(FILES[path])));
}

function thenClose(act: () => unknown): () => void {
  return () => {
    closeDialog();
    useSettings.setState({ simple: false, textureView: false });
    void attempt('The lesson could not be opened', () => Promise.resolve(act()));
  };
}

export default function Lessons(): ReactNode {
  const [lessons = []] = useLoaded('The lessons could not be listed', loadLessons);
  const hasOwn = useDocument(({ document }) => Boolean(document.lesson?.length));
  const onStartPage = useLayout() === 'start';
  return (
    <Dialog title="Learn">
      <ul>
        {lessons.map((bundle) => (
          <li key={bundle.document.title} className="document-row">
            <button className="document-name" onClick={thenClose(() => openDocument(bundle, 'run'))}>
              <strong>{bundle.document.title}</strong>
              <small>{bundle.document.description}</small>
            </button>
          </li>
        ))}
      </ul>
      <div className="actions" hidden={onStartPage}>
        {hasOwn && (
          <button className="button" onClick={thenClose(playLesson)}>
            <Play /> Play this document's lesson
          </button>
        )}
        <button className="button" onClick={thenClose(writeLesson)}>
          <Pencil /> {hasOwn ? 'Edit it' : 'Write a lesson on this graph'}
        </button>
      </div>
    </Dialog>
  );
}
