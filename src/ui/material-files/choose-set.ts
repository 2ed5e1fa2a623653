import { pickFiles, pickFolder } from '../files/file-dialogs.ts';
import { PHOTO_FILES } from '../files/load-assets.ts';
import { attempt } from '../shell/notify.ts';

/** Opens a picker for a Material node: for another set as files or as a folder, or for more files of its set. */
export async function chooseSet(id: string, what: 'files' | 'folder' | 'more'): Promise<void> {
  const files = await (what === 'folder' ? pickFolder() : pickFiles(`${PHOTO_FILES},.zip`));
  await attempt('The files could not be used', async () => {
    const { importAs, importInto } = await import('./import-set.ts');
    await (what === 'more' ? importInto : importAs)(id, files);
  });
}
