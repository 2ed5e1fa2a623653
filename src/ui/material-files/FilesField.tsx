import { Files, FolderOpen, Table, X } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { isFileList } from '../../graph-runtime/node-api/params.ts';
import { useResults } from '../engine/results.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { chooseSet } from './choose-set.ts';

const MaterialFiles = lazy(() => import('./MaterialFiles.tsx'));
const MaterialFilesDialog = lazy(() => import('./MaterialFilesDialog.tsx'));

/** Opens the table of a Material node's files in a dialog. */
export function MaterialFilesButton({ node, children }: { node: GraphNode; children: ReactNode }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button className="button" title="See and correct which file is which map." onClick={() => setOpen(true)}>
        <Table /> <span>{children}</span>
      </button>
      <Suspense>{open && <MaterialFilesDialog node={node} onClose={() => setOpen(false)} />}</Suspense>
    </>
  );
}

/** In the inspector the table itself, and on a card the buttons that lead to it. */
export function FilesField({
  node,
  compact,
  onClear,
}: {
  node: GraphNode;
  compact: boolean;
  onClear: () => void;
}): ReactNode {
  const name = useResults(({ statuses }) => statuses.get(node.id)?.resolved?.set);
  const count = isFileList(node.params.files) ? node.params.files.length : 0;
  if (!compact)
    return (
      <Suspense fallback={<p className="muted">Loading…</p>}>
        <MaterialFiles node={node} />
      </Suspense>
    );
  return (
    <div className="field nodrag" data-kind="file">
      {count > 0 ? (
        <>
          <MaterialFilesButton node={node}>
            {typeof name === 'string' && name ? name : `${count} ${count === 1 ? 'file' : 'files'}`}
          </MaterialFilesButton>
          <IconButton icon={X} label="Remove the set" onClick={onClear} />
        </>
      ) : (
        <>
          <button
            className="button"
            aria-label="Choose maps"
            title="Choose files or a zip, or drop them on the node."
            onClick={() => void chooseSet(node.id, 'files')}
          >
            <Files /> <span>Choose</span>
          </button>
          <IconButton icon={FolderOpen} label="Choose a folder" onClick={() => void chooseSet(node.id, 'folder')} />
        </>
      )}
    </div>
  );
}
