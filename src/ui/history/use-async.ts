import { useEffect, useEffectEvent, useState } from 'react';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';

/** Empty while it is loading. */
export interface Loaded<T> {
  value?: T;
  problem?: string;
}

/** What `load` gives for `key`. It is called again only when the key changes. */
export function useAsync<T>(key: string, load: () => Promise<T>): Loaded<T> {
  const [state, setState] = useState<Loaded<T> & { key: string }>();
  const start = useEffectEvent(load);
  useEffect(() => {
    let wanted = true;
    start().then(
      (value) => wanted && setState({ key, value }),
      (error: unknown) => wanted && setState({ key, problem: messageOf(error) }),
    );
    return (): void => void (wanted = false);
  }, [key]);
  return state?.key === key ? state : {};
}
