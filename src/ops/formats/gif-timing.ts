/** A GIF's delays are whole multiples of this, in ms. */
const TICK = 10;
/** Players show a frame with a shorter delay for 100 ms. */
const LEAST_DELAY = 20;

/**
 * The frames to write, and their delays in ms. Each frame ends at the tick nearest to its exact time, so rounding does
 * not add up. Above 50 frames a second some are left out. `pause` is added to the last, in ms.
 */
export function gifTiming(count: number, rate: number, pause: number): { frame: number; delay: number }[] {
  const onTick = (ms: number): number => TICK * Math.round(ms / TICK);
  const total = Math.max(LEAST_DELAY, onTick((1000 * count) / rate + pause));
  const starts = [{ frame: 0, time: 0 }];
  for (let frame = 1; frame < count; frame++) {
    const time = onTick((1000 * frame) / rate);
    const before = starts[starts.length - 1];
    if (time - before.time >= LEAST_DELAY && total - time >= LEAST_DELAY) starts.push({ frame, time });
    // The last frame is the one that a pause shows.
    else if (frame === count - 1 && pause > 0) before.frame = frame;
  }
  return starts.map(({ frame, time }, i) => ({ frame, delay: (starts.at(i + 1)?.time ?? total) - time }));
}
