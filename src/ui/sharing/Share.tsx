import { Copy, Download, Shrink } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import { atStep } from '../../graph-runtime/document/lesson.ts';
import { withView } from '../../graph-runtime/document/link.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { useDocument } from '../documents/document.ts';
import { saveToFile } from '../files/export.ts';
import { catalogNow, useLesson } from '../lessons/state.ts';
import { attempt } from '../shell/notify.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { useLoaded } from '../widgets/use-loaded.ts';
import { embedCode } from './embed-code.ts';
import { shareLink, smallerLink } from './links.ts';

/** The document as it is, or as its lesson starts. */
function sharedDocument(fromStart: boolean): GraphDocument {
  const { document } = useDocument.getState();
  return fromStart ? atStep(document, 0, catalogNow()) : document;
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

function Links({ fromStart }: { fromStart: boolean }): ReactNode {
  const makeLink = useCallback(async () => ({ link: await shareLink(sharedDocument(fromStart)) }), [fromStart]);
  const [whole] = useLoaded('The link could not be made', makeLink);
  const [smaller, setSmaller] = useState<{ link?: string; side?: number }>();
  const shrink = async (): Promise<void> => setSmaller((await smallerLink(sharedDocument(fromStart))) ?? {});
  const link = whole?.link ?? smaller?.link;
  return (
    <>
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
    </>
  );
}

export function Share(): ReactNode {
  const [fromStart, setFromStart] = useState(useLesson.getState().step !== undefined);
  const { document } = useDocument.getState();
  return (
    <Dialog title="Share">
      {sharedDocument(true) !== document ? (
        <label>
          <input type="checkbox" checked={fromStart} onChange={({ target }) => setFromStart(target.checked)} />
          The link has the graph as the lesson's first step needs it
        </label>
      ) : (
        Boolean(document.lesson?.length) && <p>It opens at the first step of the lesson.</p>
      )}
      <Links key={String(fromStart)} fromStart={fromStart} />
    </Dialog>
  );
}
