import { useEffect, useRef, useState } from 'react';
import { goToStep, useStepping } from './step-store.ts';

/** Above this many steps a second, a frame is several steps on from the last. */
const FRAMES_PER_SECOND = 20;
/** After a slow frame, play skips at most this long ahead. */
const LONGEST_SKIP_MS = 250;

/** Moves the store's step on at `speed` steps a second, each time the last has been shown. */
export function useSlowPlay(speed: number): [playing: boolean, setPlaying: (playing: boolean) => void] {
  const [wanted, setWanted] = useState(false);
  const { step, shown, total } = useStepping();
  const askedAt = useRef(0);
  const playing = wanted && (shown !== step || step !== total);
  useEffect(() => {
    if (!playing || shown !== step) return undefined;
    const interval = 1000 / Math.min(speed, FRAMES_PER_SECOND);
    const advance = (): void => {
      const now = performance.now();
      const elapsed = askedAt.current ? Math.min(LONGEST_SKIP_MS, now - askedAt.current) : interval;
      askedAt.current = now;
      goToStep(step + (speed > FRAMES_PER_SECOND ? Math.round((speed * elapsed) / 1000) : 1));
    };
    const timer = setTimeout(advance, askedAt.current ? askedAt.current + interval - performance.now() : 0);
    return (): void => clearTimeout(timer);
  }, [playing, speed, step, shown]);
  const setPlaying = (on: boolean): void => {
    askedAt.current = 0;
    setWanted(on);
  };
  return [playing, setPlaying];
}
