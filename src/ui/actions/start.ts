import { useDocument } from '../state/document.ts';
import { attempt, warnNotSaved } from '../state/notices.ts';
import { useSettings } from '../state/settings.ts';
import { readCurrentDocument } from '../storage/documents.ts';
import { autosave, openPreset, openSaved } from './documents.ts';
import { computesDifferently, follow, startEngine } from './engine.ts';

const FIRST_PRESET = 'gram';

export async function startEditor(): Promise<void> {
  startEngine(useSettings.getState().backend);
  useDocument.subscribe((now, before) => {
    autosave();
    if (now.id === before.id && computesDifferently(now.document, before.document)) void follow();
  });
  const saved = await readCurrentDocument().catch((error: unknown) => void warnNotSaved(error));
  if (saved) await attempt(`"${saved.title}" could not be opened, and is kept as it is`, () => openSaved(saved));
  if (!useDocument.getState().id) await attempt('Texloom could not start', () => openPreset(FIRST_PRESET, 'run'));
}
