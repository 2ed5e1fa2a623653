import { ChevronRight } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { graphAt } from '../../graph-runtime/groups/inside.ts';
import { useDocument } from '../documents/document.ts';
import { leaveGroup } from './editing.ts';

/** The path of open groups, with a link to each outer graph. */
export function Breadcrumbs(): ReactNode {
  const path = useDocument((state) => state.path);
  const document = useDocument((state) => (state.path.length > 0 ? state.document : undefined));
  if (!document) return null;
  return (
    <nav className="breadcrumbs" aria-label="Open groups">
      {path.map((_, depth) => (
        <Fragment key={depth}>
          <button className="link" onClick={() => leaveGroup(depth)}>
            {graphAt(document, path.slice(0, depth))?.title || 'Untitled'}
          </button>
          <ChevronRight />
        </Fragment>
      ))}
      <strong>{graphAt(document, path)?.title}</strong>
    </nav>
  );
}
