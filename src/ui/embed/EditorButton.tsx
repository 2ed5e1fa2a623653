import { ExternalLink, Pencil } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { withView } from '../../graph-runtime/document/link.ts';
import { useDocument } from '../documents/document.ts';
import { openEmbeddedInEditor } from '../documents/open.ts';
import { shareLink } from '../sharing/links.ts';
import { attempt, notify } from '../shell/notify.ts';
import { isFramed } from './address.ts';

/** Firefox opens no address over 1 MiB. */
const MAX_ADDRESS_LENGTH = 1_000_000;
const EDIT_PAUSE_MS = 200;

/** A frame's storage is not the editor's, so the visitor's changes go along in the link. */
function EditorLink(): ReactNode {
  const document = useDocument((state) => state.document);
  const edited = useDocument((state) => state.edited);
  const [latest, setLatest] = useState<{ link: string | undefined }>();
  useEffect(() => {
    if (!edited) return undefined;
    let wanted = true;
    const make = async (): Promise<void> => {
      const made = await shareLink(document, MAX_ADDRESS_LENGTH).catch(() => undefined);
      if (wanted) setLatest({ link: made });
    };
    const timer = setTimeout(() => void make(), EDIT_PAUSE_MS);
    return (): void => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [document, edited]);
  const message = 'Your photo is too large for a link, so the editor opened the graph without your changes.';
  return (
    <a
      className="button"
      href={withView(latest?.link ?? location.href, 'editor')}
      target="_blank"
      onClick={() => latest && !latest.link && notify({ kind: 'problem', message })}
    >
      <ExternalLink /> Open the editor
    </a>
  );
}

export function EditorButton(): ReactNode {
  if (isFramed()) return <EditorLink />;
  return (
    <button className="button" onClick={() => void attempt('The editor could not be opened', openEmbeddedInEditor)}>
      <Pencil /> Open the editor
    </button>
  );
}
