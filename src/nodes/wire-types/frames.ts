import { encode as encodeGif } from 'modern-gif';
import { type Port, portOf } from '../../graph-runtime/node-api/define.ts';
import { plainStorage, type WireType } from '../../graph-runtime/values/wire-type.ts';
import { gifTiming } from '../../ops/formats/gif-timing.ts';
import type { Picture } from '../../ops/image/bitmap.ts';
import type { Frames } from '../../ops/values.ts';

export interface FramesPreview {
  type: 'frames';
  /** The last frame; or, if `part` is a step, the last up to that step. */
  picture: Picture;
  step: number;
  /** For the viewer, unless it asks for one step. */
  clip?: { frames: Picture['rgba'][]; rate: number };
}

export const framesType: WireType<Frames, FramesPreview> = {
  id: 'frames',
  colour: { light: '#2f7fd1', dark: '#6db3f5' },
  shape: 'polygon(evenodd, 0 0, 100% 0, 100% 100%, 0 100%, 0 0, 27% 27%, 73% 27%, 73% 73%, 27% 73%, 27% 27%)',
  storage: plainStorage(),
  preview({ width, height, frames, rate }, { large, part }) {
    const { rgba, step } = frames.findLast((frame) => frame.step <= Number(part ?? Infinity)) ?? frames[0];
    const clip = large && part === undefined ? { frames: frames.map((frame) => frame.rgba), rate } : undefined;
    return { type: 'frames', picture: { width, height, rgba }, step, clip };
  },
  ending: () => 'gif',
  async file({ width, height, frames, rate, pause = 0 }) {
    const timed = gifTiming(frames.length, rate, pause).map(({ frame, delay }) => ({
      data: frames[frame].rgba.slice(),
      delay,
    }));
    return {
      ending: 'gif',
      type: 'image/gif',
      bytes: new Uint8Array(await encodeGif({ width, height, frames: timed })),
    };
  },
};

export function frames(label = 'Frames'): Port<Frames> {
  return portOf(framesType, label);
}
