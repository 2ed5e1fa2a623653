// Removes picks whose step and position an edit has made meaningless, as a part of that edit.
import { useDocument } from '../documents/document.ts';
import { builtInCatalog, useScope } from '../documents/scope.ts';
import { notify } from '../shell/notify.ts';
import { withoutPicksOf, withStalePicks } from './picks.ts';

/** From now on. */
export function removeStalePicks(): void {
  let opened = useDocument.getState().openCount;
  useScope.subscribe((now, before) => {
    const { openCount } = useDocument.getState();
    const isEdit = openCount === opened;
    opened = openCount;
    const stale = isEdit ? withStalePicks(before.unfolded.document, now.unfolded.document, builtInCatalog()) : [];
    if (stale.length === 0) return;
    // After the edit has been recorded, and without an undo step of its own.
    queueMicrotask(() => {
      const history = useDocument.temporal.getState();
      history.pause();
      useDocument.setState(({ document }) => ({ document: withoutPicksOf(document, stale) }));
      history.resume();
      notify({
        kind: 'hint',
        message:
          'The picks were removed, because the steps are no longer the same. Undo brings them back with the setting.',
      });
    });
  });
}
