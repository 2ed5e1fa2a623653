import { Copy, Download, Shrink } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useDocument } from '../documents/document.ts';
import { saveToFile } from '../files/export.ts';
import { attempt } from '../shell/notify.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { useLoaded } from '../widgets/use-loaded.ts';
import { shareLink, smallerLink } from './links.ts';

async function makeLink(): Promise<{ link?: string }> {
  return { link: await shareLink(useDocument.getState().document) };
}

function LinkField({ link }: { link: string }): ReactNode {
  const [copied, setCopied] = useState(false);
  const copy = (): Promise<void> => navigator.clipboard.writeText(link).then(() => setCopied(true));
  return (
    <>
      <div className="actions">
        <input readOnly aria-label="Link" value={link} onFocus={({ target }) => target.select()} />
        <button className="button primary" onClick={() => void attempt('The link could not be copied', copy)}>
          <Copy /> {copied ? 'Copied' : 'Copy'}
        </button>
      </div>
      <p className="muted">
        The whole graph is in the link's {link.length.toLocaleString()} characters; nothing is uploaded.
        {/^(127\.|localhost)/.test(location.hostname) &&
          ' This editor runs on your own computer, so others need Texloom too: they can paste the link into it.'}
      </p>
    </>
  );
}

export function Share(): ReactNode {
  const [whole] = useLoaded('The link could not be made', makeLink);
  const [smaller, setSmaller] = useState<{ link?: string; side?: number }>();
  const shrink = async (): Promise<void> => setSmaller((await smallerLink(useDocument.getState().document)) ?? {});
  const link = whole?.link ?? smaller?.link;
  return (
    <Dialog title="Share">
      {whole && !link && (
        <p>
          {smaller
            ? 'Even with smaller photos, this is too much for a link. Send a file.'
            : 'Its photos or models make this document too long for a link.'}
        </p>
      )}
      {smaller?.link && (
        <p>
          In this link the photos are compressed and at most {smaller.side} px, so the result will differ a little from
          yours.
        </p>
      )}
      {link && <LinkField link={link} />}
      <div className="actions">
        {whole && !link && !smaller && (
          <button
            className="button primary"
            onClick={() => void attempt('The photos could not be made smaller', shrink)}
          >
            <Shrink /> Link with smaller photos
          </button>
        )}
        <button className="button" onClick={() => void saveToFile()}>
          <Download /> Save as a file
        </button>
      </div>
    </Dialog>
  );
}
