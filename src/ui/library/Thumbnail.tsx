import './library.css';
import { fromUint8Array } from 'js-base64';
import { Boxes, Workflow } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { LibraryEntry } from '../../graph-runtime/document/library-entry.ts';

export function Thumbnail({ entry: { kind, thumbnail } }: { entry: LibraryEntry }): ReactNode {
  const url = useMemo(() => thumbnail && `data:image/jpeg;base64,${fromUint8Array(thumbnail)}`, [thumbnail]);
  if (url) return <img className="entry-thumbnail" alt="" src={url} />;
  return <i className="entry-thumbnail">{kind === 'node' ? <Boxes /> : <Workflow />}</i>;
}
