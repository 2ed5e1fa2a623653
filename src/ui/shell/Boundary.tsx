import { CircleAlert, Download } from 'lucide-react';
import { type ReactNode, Suspense } from 'react';
import { ErrorBoundary, type FallbackProps } from 'react-error-boundary';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { useDocument } from '../documents/document.ts';
import { saveToFile } from '../files/export.ts';
import { explainLoadFailure, isLoadFailure } from './load-failure.ts';
import { ReloadButton } from './ReloadButton.tsx';

interface Props {
  /** What is inside, as the start of a sentence. */
  name: string;
  /** The area of the page that the message fills. Without one it takes the place of the children. */
  area?: 'page' | 'workspace' | 'graph' | 'viewer' | 'inspector' | 'bar';
  /** The children are tried again when one of these changes. */
  resetKeys?: unknown[];
  children: ReactNode;
}

function Failure({ name, area, error, resetErrorBoundary }: Pick<Props, 'name' | 'area'> & FallbackProps): ReactNode {
  const message = messageOf(error);
  const hasDocument = useDocument(({ id }) => id !== '');
  return (
    <div className="boundary nodrag" data-area={area} role="alert">
      <p>
        <CircleAlert /> <strong>{name} could not be shown.</strong>
      </p>
      <p className="muted">{explainLoadFailure(message)}</p>
      <div className="actions">
        <ReloadButton />
        {/* A browser does not repeat an import that has failed. */}
        {!isLoadFailure(message) && (
          <button className="button" onClick={() => resetErrorBoundary()}>
            Try again
          </button>
        )}
        {area && hasDocument && (
          <button className="button" onClick={() => void saveToFile()}>
            <Download /> Download the document
          </button>
        )}
      </div>
    </div>
  );
}

/** Confines a failure to render or to load its children, and waits for those that are lazy. */
export function Boundary({ name, area, resetKeys, children }: Props): ReactNode {
  return (
    <ErrorBoundary resetKeys={resetKeys} fallbackRender={(failure) => <Failure name={name} area={area} {...failure} />}>
      <Suspense>{children}</Suspense>
    </ErrorBoundary>
  );
}
