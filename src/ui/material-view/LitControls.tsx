import { Minus, Plus, Scan, Sun } from 'lucide-react';
import type { CSSProperties, KeyboardEvent, PointerEvent, ReactNode } from 'react';
import { ARROWS } from '../widgets/arrow-keys.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { DEFAULT_LIGHT, pointLight, stepLight, useLitSettings } from './settings.ts';

const REPEATS = [1, 2, 3, 4, 6, 8];
export const ZOOM_STEP = 1.25;

/** A ball that is lit as the solid is. Dragging on it moves the light. */
export function LightControl(): ReactNode {
  const { x, y } = useLitSettings((settings) => settings.light);
  const bearing = Math.round((Math.atan2(x, y) * 180) / Math.PI + 360) % 360;
  const slant = Math.round((Math.asin(Math.min(1, Math.hypot(x, y))) * 180) / Math.PI);
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = ARROWS.get(event.key);
    if (!step) return;
    event.preventDefault();
    stepLight(step);
  };
  const onPointerDown = (event: PointerEvent): void => {
    event.currentTarget.setPointerCapture(event.pointerId);
    pointLight(event);
  };
  return (
    <div
      className="light-control"
      role="slider"
      tabIndex={0}
      aria-label="Light"
      aria-valuemin={0}
      aria-valuemax={359}
      aria-valuenow={bearing}
      aria-valuetext={`${bearing}° clockwise from the top, ${slant}° from the front`}
      title="Drag to move the light, or Shift-drag on the picture. Double-click to reset."
      style={{ '--x': `${50 + 50 * x}%`, '--y': `${50 - 50 * y}%` } as CSSProperties}
      onKeyDown={onKeyDown}
      onPointerDown={onPointerDown}
      onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && pointLight(event)}
      onDoubleClick={() => useLitSettings.setState({ light: DEFAULT_LIGHT })}
    >
      <Sun />
    </div>
  );
}

/** `depth` is the relief's, as a share of the picture's width. Without one there is nothing to displace. */
export function SurfaceControls({ depth }: { depth: number | undefined }): ReactNode {
  const repeats = useLitSettings((settings) => settings.repeats);
  const displacement = useLitSettings((settings) => settings.displacement);
  const depthText = `${(100 * displacement * (depth ?? 0)).toFixed(1)}%`;
  return (
    <div className="zoom tools lit-tools">
      <label>
        <span>Repeat</span>
        <select
          aria-label="Repeat"
          value={repeats}
          onChange={({ target }) => useLitSettings.setState({ repeats: Number(target.value) })}
        >
          {REPEATS.map((count) => (
            <option key={count} value={count}>
              {count}×
            </option>
          ))}
        </select>
      </label>
      {depth !== undefined && (
        <label title="How far white stands above black, as a share of the texture's width. It changes only this view.">
          Displacement
          <input
            type="range"
            aria-label="Displacement"
            aria-valuetext={`${depthText} of the width`}
            max={3}
            step={0.1}
            value={displacement}
            onChange={({ target }) => useLitSettings.setState({ displacement: target.valueAsNumber })}
          />
          <span>{depthText}</span>
        </label>
      )}
    </div>
  );
}

export function CameraButtons({
  onZoom,
  onReset,
}: {
  onZoom: (factor: number) => void;
  onReset: () => void;
}): ReactNode {
  return (
    <div className="zoom">
      <IconButton icon={Minus} label="Move away" onClick={() => onZoom(1 / ZOOM_STEP)} />
      <IconButton icon={Scan} label="Reset the view" onClick={onReset} />
      <IconButton icon={Plus} label="Move closer" onClick={() => onZoom(ZOOM_STEP)} />
    </div>
  );
}
