import { useEffect, useState } from 'react';
import { attempt } from '../shell/notify.ts';

/** Returns the result of `load`, and a function that runs an action and then reloads. Failures become notices. */
export function useLoaded<T>(
  what: string,
  load: () => Promise<T>,
): [T | undefined, (doing: string, work: () => Promise<unknown>) => void] {
  const [value, setValue] = useState<T>();
  const [version, setVersion] = useState(0);
  useEffect(() => {
    let wanted = true;
    void attempt(what, () => load().then((loaded) => wanted && setValue(() => loaded)));
    return (): void => void (wanted = false);
  }, [what, load, version]);
  return [value, (doing, work): void => void attempt(doing, work).then(() => setVersion((last) => last + 1))];
}
