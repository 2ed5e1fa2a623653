// Asks the open tabs which assets they use in memory. Each tab holds a Web Lock, so one that does not answer is noticed.
import { useDocument } from '../documents/document.ts';
import { randomId } from '../documents/document-store.ts';
import { hashesIn, heldAssets } from '../files/asset-store.ts';
import { ENGINE_LOCK_PREFIX } from '../worker/lock-name.ts';

const TAB_LOCK_PREFIX = 'texloom-tab/';
const CHANNEL = 'texloom-assets-in-use';
const ANSWER_TIMEOUT_MS = 5000;

/** A question has no `answer`. */
interface Message {
  question: string;
  answer?: { tab: string; hashes: string[] };
}

const thisTab = TAB_LOCK_PREFIX + randomId();

function assetsInThisTab(): string[] {
  const { pastStates, futureStates } = useDocument.temporal.getState();
  const states = [...pastStates, ...futureStates, useDocument.getState()];
  return [...new Set([...states.flatMap(({ document }) => hashesIn(JSON.stringify(document))), ...heldAssets()])];
}

export function answerOtherTabs(): void {
  if (!isSecureContext) return;
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = ({ data: { question, answer } }: MessageEvent<Message>): void => {
    if (!answer)
      channel.postMessage({ question, answer: { tab: thisTab, hashes: assetsInThisTab() } } satisfies Message);
  };
  // A browser that refuses locks also refuses the query for them, so nothing is deleted there.
  navigator.locks.request(thisTab, () => new Promise(() => undefined)).catch(() => undefined);
}

/** The assets of every tab's open document, undo history and pending imports. Rejects unless all tabs answer. */
export async function assetsInOpenTabs(): Promise<string[]> {
  const { held = [] } = await navigator.locks.query();
  const named = (prefix: string): string[] => held.flatMap(({ name }) => (name?.startsWith(prefix) ? name : []));
  const waiting = new Set(named(TAB_LOCK_PREFIX));
  // A tab of a version without tab locks still has a worker.
  if (named(ENGINE_LOCK_PREFIX).length > waiting.size)
    throw new Error('An older version of Texloom is open in another tab. Close or reload it, and try again.');
  waiting.delete(thisTab);
  const hashes = assetsInThisTab();
  if (waiting.size === 0) return hashes;
  const channel = new BroadcastChannel(CHANNEL);
  const question = randomId();
  return new Promise<string[]>((resolve, reject) => {
    channel.onmessage = ({ data }: MessageEvent<Message>): void => {
      if (data.question !== question || !data.answer) return;
      hashes.push(...data.answer.hashes);
      waiting.delete(data.answer.tab);
      if (waiting.size === 0) resolve(hashes);
    };
    channel.postMessage({ question } satisfies Message);
    const silent = new Error('Another tab of Texloom does not say which photos it uses. Close it, and try again.');
    setTimeout(reject, ANSWER_TIMEOUT_MS, silent);
  }).finally(() => channel.close());
}
