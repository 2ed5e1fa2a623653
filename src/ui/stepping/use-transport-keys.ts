import { useEffect, useRef } from 'react';

/** Where these keys are text, or belong to something else. */
const ELSEWHERE =
  'textarea, select, [contenteditable=true], input:not([type=range], [type=checkbox]), [role=dialog], [role=menu]';

/** The keys of a video player: one step back or on, a stride back or on, and play or pause. */
type TransportKey = ',' | '.' | '<' | '>' | 'k';

/** The keys work anywhere on the page while the calling component is shown. */
export function useTransportKeys(actions: Partial<Record<TransportKey, () => void>>): void {
  const latest = useRef(actions);
  useEffect(() => void (latest.current = actions));
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const { key, target, ctrlKey, metaKey, altKey, defaultPrevented } = event;
      const action = key?.length === 1 ? latest.current[key.toLowerCase() as TransportKey] : undefined;
      if (!action || ctrlKey || metaKey || altKey || defaultPrevented) return;
      if (target instanceof Element && target.closest(ELSEWHERE)) return;
      event.preventDefault();
      action();
    };
    window.addEventListener('keydown', onKeyDown);
    return (): void => window.removeEventListener('keydown', onKeyDown);
  }, []);
}
