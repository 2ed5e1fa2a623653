import { Grid2x2 } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useId, useLayoutEffect, useRef, useState } from 'react';
import type { Size } from '../../ops/image/bitmap.ts';
import { type Rectangle, windowInPixels, windowInShares } from '../../ops/image/photo-window.ts';
import { engine } from '../engine/engine.ts';
import { closeDialog } from '../shell/workspace.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { useLoaded } from '../widgets/use-loaded.ts';
import { fitInside, proposedWindow, withLongerSide } from './window-geometry.ts';
import type { WindowQuestion } from './window-question.ts';
import { WindowPicker } from './WindowPicker.tsx';

/** The largest side at which the dialog draws a picture. */
const SHOWN_SIDE = 1024;
const SLIDER_STEPS = 100;

interface PartProps {
  label: string;
  bitmap: ImageBitmap | undefined;
  photo: Size;
  area: Rectangle;
  side: number;
}

/** A part of the photo, scaled down to at most `side`. */
function PhotoPart({ label, bitmap, photo, area, side }: PartProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { left, top, width, height } = area;
  useLayoutEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context || !bitmap) return;
    const size = fitInside({ width, height }, side);
    const scale = bitmap.width / photo.width;
    Object.assign(context.canvas, size);
    context.imageSmoothingQuality = 'high';
    context.drawImage(bitmap, left * scale, top * scale, width * scale, height * scale, 0, 0, size.width, size.height);
  }, [bitmap, photo.width, left, top, width, height, side]);
  return <canvas ref={canvas} role="img" aria-label={label} aria-busy={!bitmap} />;
}

/** Asks for the crop window of a photo, and previews the cropped and scaled result. */
export function WindowDialog({ photo, maxSize, corners, alternatives, answer }: WindowQuestion): ReactNode {
  const id = useId();
  const { hash, name } = photo.asset;
  const load = useCallback(async () => (await engine()).photoBitmap(hash), [hash]);
  const [bitmap] = useLoaded(`${name} could not be shown`, load);
  useEffect(() => (): void => bitmap?.close(), [bitmap]);
  const whole = windowInPixels([], photo);
  const [area, setArea] = useState(() => {
    const stored = corners && windowInPixels(corners, photo);
    return stored && stored.width > 0 && stored.height > 0 ? stored : proposedWindow(photo, maxSize);
  });
  const output = fitInside(area, maxSize);
  const side = Math.max(area.width, area.height);
  const longest = Math.max(photo.width, photo.height);
  const scale = `${Number((100 * Math.min(1, maxSize / side)).toPrecision(2))}%`;
  const range = Math.log(longest / maxSize);
  const position = range > 0 ? Math.round((SLIDER_STEPS * Math.log(longest / side)) / range) : SLIDER_STEPS;
  const slide = (to: number): void => {
    // Several slider positions may round to one side, so an arrow key changes it by at least a pixel.
    const wanted = Math.round(longest / Math.exp((range * to) / SLIDER_STEPS));
    setArea(withLongerSide(area, wanted === side ? side + Math.sign(position - to) : wanted, photo));
  };
  const isWhole = area.width === photo.width && area.height === photo.height;
  return (
    <Dialog title="Choose a part of the photo" size="wide">
      <p className="muted">
        <b>{name}</b> is {photo.width}×{photo.height} px, and this graph takes at most {maxSize} px a side.
      </p>
      <div className="window-choice">
        <WindowPicker photo={photo} area={area} onChange={setArea}>
          <PhotoPart label="The photo" bitmap={bitmap} photo={photo} area={whole} side={SHOWN_SIDE} />
        </WindowPicker>
        <div className="window-outcome">
          <h3>What the graph gets</h3>
          <PhotoPart
            label="What the graph gets"
            bitmap={bitmap}
            photo={photo}
            area={area}
            side={Math.min(maxSize, SHOWN_SIDE)}
          />
          <output className="muted" aria-label="Size">
            {output.width}×{output.height} px{side > maxSize && `, scaled down from ${area.width}×${area.height}`}
          </output>
          <div className="field">
            <label htmlFor={id}>Scale</label>
            <input
              id={id}
              type="range"
              max={SLIDER_STEPS}
              value={position}
              aria-valuetext={scale}
              disabled={range <= 0}
              onChange={({ target }) => slide(target.valueAsNumber)}
            />
            <span>{scale}</span>
          </div>
          <div className="actions">
            <button className="button" disabled={isWhole} onClick={() => setArea(whole)}>
              Whole photo
            </button>
            <button
              className="button"
              disabled={side <= maxSize}
              onClick={() => setArea(withLongerSide(area, maxSize, photo))}
            >
              Actual pixels
            </button>
          </div>
        </div>
      </div>
      <div className="actions dialog-foot">
        {alternatives.includes('texture') && (
          <button className="button" onClick={() => answer('texture')}>
            <Grid2x2 /> Make a texture from the whole photo instead
          </button>
        )}
        <span />
        {alternatives.includes('sample') && (
          <button className="button" onClick={() => answer('sample')}>
            Use the preset's sample
          </button>
        )}
        <button className="button" onClick={closeDialog}>
          Cancel
        </button>
        <button className="button primary" onClick={() => answer(windowInShares(area, photo))}>
          {isWhole ? 'Use the whole photo' : 'Use this window'}
        </button>
      </div>
    </Dialog>
  );
}
