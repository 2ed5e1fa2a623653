import { Copy, Download, Shrink } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { withView } from '../../graph-runtime/document/link.ts';
import { useDocument } from '../documents/document.ts';
import { saveToFile } from '../files/export.ts';
import { attempt } from '../shell/notify.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { useLoaded } from '../widgets/use-loaded.ts';
import { embedCode } from './embed-code.ts';
import { shareLink, smallerLink } from './links.ts';

async function makeLink(): Promise<{ link?: string }> {
  return { link: await shareLink(useDocument.getState().document) };
}

const FORMS = {
  editor: { name: 'Editor', help: 'It opens in the editor, and on a phone as the picture with its controls.' },
  embed: {
    name: 'Picture and controls',
    help: 'It opens as the picture with its controls, Run and Download, on any screen.',
  },
  iframe: {
    name: 'Embed',
    help: 'Paste this HTML into a page. It shows the picture with its controls, and runs on one thread.',
  },
};

type Form = keyof typeof FORMS;

function LinkField({ link }: { link: string }): ReactNode {
  const title = useDocument(({ document }) => document.title);
  const [form, setForm] = useState<Form>('editor');
  const [copied, setCopied] = useState<string>();
  const text = form === 'iframe' ? embedCode(link, title) : form === 'embed' ? withView(link, 'embed') : link;
  const copy = (): Promise<void> => navigator.clipboard.writeText(text).then(() => setCopied(text));
  return (
    <>
      <div className="segmented" role="group" aria-label="Opens as">
        {(Object.keys(FORMS) as Form[]).map((other) => (
          <button key={other} aria-pressed={other === form} onClick={() => setForm(other)}>
            {FORMS[other].name}
          </button>
        ))}
      </div>
      <p>{FORMS[form].help}</p>
      <div className="actions">
        <input
          readOnly
          aria-label={form === 'iframe' ? 'Embed code' : 'Link'}
          value={text}
          onFocus={({ target }) => target.select()}
        />
        <button className="button primary" onClick={() => void attempt('It could not be copied', copy)}>
          <Copy /> {copied === text ? 'Copied' : 'Copy'}
        </button>
      </div>
      <p className="muted">
        The whole graph is in these {text.length.toLocaleString()} characters, with its photos but not their metadata.
        Nothing is uploaded.
        {/^(127\.|localhost)/.test(location.hostname) &&
          (form === 'editor'
            ? ' This editor runs on your own computer, so others need Texloom too: they can paste the link into it.'
            : ' This editor runs on your own computer. For others to see it, make this in a Texloom that is on the web.')}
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
