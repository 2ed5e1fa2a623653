import { RotateCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { saveNow } from '../documents/autosave.ts';
import { saveToFile } from '../files/export.ts';
import { notify } from './notify.ts';

/** A database that takes longer than this is treated as one that has failed. */
const SAVE_TIMEOUT_MS = 10_000;

async function reloadIfSaved(): Promise<void> {
  const timeout = new Promise<boolean>((resolve) => setTimeout(resolve, SAVE_TIMEOUT_MS, false));
  if (await Promise.race([saveNow().catch(() => false), timeout])) return location.reload();
  notify({
    kind: 'problem',
    message:
      'The page was not reloaded, because your last edit is not stored. Download it, then reload in the browser.',
    action: { label: 'Download', run: () => void saveToFile() },
  });
}

/** Reloads the page once the open document is stored. */
export function ReloadButton(): ReactNode {
  const [saving, setSaving] = useState(false);
  const onClick = (): void => {
    setSaving(true);
    void reloadIfSaved().finally(() => setSaving(false));
  };
  return (
    <button className="button primary" disabled={saving} onClick={onClick}>
      <RotateCw /> Reload
    </button>
  );
}
