// Two pictures at one scale, under a wipe or side by side. They pan together.
import { Grid2x2 } from 'lucide-react';
import {
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
  type RefObject,
  useLayoutEffect,
  useRef,
  useState,
} from 'react';
import type { Size } from '../../ops/image/bitmap.ts';
import { ARROWS } from '../widgets/arrow-keys.ts';
import type { Snapshot } from '../worker/snapshot.ts';
import { temporaryUrl } from './FileImage.tsx';
import './picture-pair.css';

export interface NamedPicture extends Omit<Snapshot, 'thumbnail'> {
  name: string;
}

interface Placement {
  scale: number;
  tiled: boolean;
  actualSize: boolean;
  /** Of the picture's centre from the pane's, in screen pixels. */
  offset: number[];
}

/** The side of a snapshot's `middle`. */
const MIDDLE_SIDE = 1024;
const KEY_STEP = 32;

/** Tiling needs the whole picture, even if that is reduced. */
function showsMiddle({ middle }: NamedPicture, { actualSize, tiled }: Omit<Placement, 'scale' | 'offset'>): boolean {
  return middle !== undefined && actualSize && !tiled;
}

function extentOf(picture: NamedPicture, view: Omit<Placement, 'scale' | 'offset'>): Size {
  const limit = showsMiddle(picture, view) ? MIDDLE_SIDE : Infinity;
  const copies = view.tiled ? 2 : 1;
  return { width: copies * Math.min(limit, picture.width), height: copies * Math.min(limit, picture.height) };
}

function Layer({ picture, view, clip }: { picture: NamedPicture; view: Placement; clip?: number }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const file = (showsMiddle(picture, view) && picture.middle) || picture.picture;
  useLayoutEffect(() => {
    const [url, revoke] = temporaryUrl(file);
    box.current?.style.setProperty('background-image', `url(${url})`);
    return revoke;
  }, [file]);
  const { width, height } = extentOf(picture, view);
  // Whole pixels for each copy, so that no line shows between them.
  const copies = view.tiled ? 2 : 1;
  const [across, down] = [width, height].map((side) => Math.max(1, Math.floor((side * view.scale) / copies)));
  const style = {
    width: copies * across,
    height: copies * down,
    left: `round(50% + ${view.offset[0] - (copies * across) / 2}px, 1px)`,
    top: `round(50% + ${view.offset[1] - (copies * down) / 2}px, 1px)`,
    backgroundSize: `${across}px ${down}px`,
    imageRendering: view.scale >= 2 ? ('pixelated' as const) : undefined,
  };
  return (
    <div className="pair-layer" style={{ clipPath: clip === undefined ? undefined : `inset(0 0 0 ${clip}%)` }}>
      <div ref={box} role="img" aria-label={picture.name} style={style} />
    </div>
  );
}

function useSize(): [RefObject<HTMLDivElement | null>, Size] {
  const box = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setSize(contentRect));
    if (box.current) observer.observe(box.current);
    return (): void => observer.disconnect();
  }, []);
  return [box, size];
}

/** One or two pictures. */
export function PicturePair({ pictures }: { pictures: NamedPicture[] }): ReactNode {
  const [sideBySide, setSideBySide] = useState(false);
  const [tiled, setTiled] = useState(false);
  const [actualSize, setActualSize] = useState(false);
  const [wipe, setWipe] = useState(50);
  const [pan, setPan] = useState([0, 0]);
  const pointer = useRef([0, 0]);
  const [stage, size] = useSize();
  const wiping = pictures.length > 1 && !sideBySide;
  const pane = [size.width / (wiping ? 1 : pictures.length || 1), size.height];
  const extents = pictures.map((picture) => extentOf(picture, { actualSize, tiled }));
  const extent = [
    Math.max(1, ...extents.map(({ width }) => width)),
    Math.max(1, ...extents.map(({ height }) => height)),
  ];
  const scale = actualSize ? 1 : Math.min(pane[0] / extent[0], pane[1] / extent[1]);
  const reach = extent.map((side, axis) => Math.max(0, (side * scale - pane[axis]) / 2));
  const within = (point: number[]): number[] => point.map((at, i) => Math.max(-reach[i], Math.min(reach[i], at)));
  const view = { scale, tiled, actualSize, offset: within(pan) };
  const pans = actualSize && reach.some((distance) => distance > 0);
  const panBy = (by: number[]): void => setPan(within(view.offset.map((at, axis) => at + by[axis])));

  const onPointer = (event: PointerEvent<HTMLDivElement>): void => {
    const { type, target, currentTarget, pointerId, clientX, clientY } = event;
    if (target instanceof HTMLInputElement) return;
    if (type === 'pointerdown') currentTarget.setPointerCapture(pointerId);
    else if (!currentTarget.hasPointerCapture(pointerId)) return;
    else if (pans) panBy([clientX - pointer.current[0], clientY - pointer.current[1]]);
    pointer.current = [clientX, clientY];
    const share = (clientX - currentTarget.getBoundingClientRect().left) / size.width;
    if (!pans) setWipe(Math.max(0, Math.min(100, 100 * share)));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const arrow = event.target === event.currentTarget && ARROWS.get(event.key);
    if (!arrow) return;
    event.preventDefault();
    panBy(arrow.map((sign) => -sign * KEY_STEP));
  };
  const tag = (i: number): ReactNode => (
    <span className="pair-tag" data-side={i} aria-hidden>
      {pictures[i].name}
    </span>
  );
  const reduced = actualSize && pictures.some(({ middle }) => middle);
  return (
    <div className="picture-pair" data-side-by-side={pictures.length > 1 && sideBySide}>
      <div className="actions">
        {pictures.length > 1 && (
          <div className="segmented" role="group" aria-label="Arrangement">
            <button aria-pressed={!sideBySide} onClick={() => setSideBySide(false)}>
              Wipe
            </button>
            <button aria-pressed={sideBySide} onClick={() => setSideBySide(true)}>
              Side by side
            </button>
          </div>
        )}
        <div className="segmented" role="group" aria-label="View">
          <button aria-pressed={tiled} onClick={() => setTiled(!tiled)}>
            <Grid2x2 /> Tiled
          </button>
          <button aria-pressed={actualSize} onClick={() => setActualSize(!actualSize)}>
            100%
          </button>
        </div>
        {!actualSize && pictures.length > 0 && <small>{Math.round(100 * scale)}%</small>}
      </div>
      <div
        ref={stage}
        className="pair-stage"
        role="group"
        aria-label={pans ? 'Pictures. Drag or press the arrow keys to pan.' : 'Pictures'}
        data-pans={pans}
        tabIndex={pans ? 0 : undefined}
        onPointerDown={onPointer}
        onPointerMove={onPointer}
        onKeyDown={onKeyDown}
      >
        {wiping ? (
          <div className="pair-pane">
            <Layer picture={pictures[0]} view={view} />
            <Layer picture={pictures[1]} view={view} clip={wipe} />
            <span className="pair-divider" style={{ left: `${wipe}%` }} />
            <input
              type="range"
              aria-label="Wipe"
              value={Math.round(wipe)}
              onChange={({ target }) => setWipe(Number(target.value))}
            />
            {tag(0)}
            {tag(1)}
          </div>
        ) : (
          pictures.map((picture, i) => (
            <div key={i} className="pair-pane">
              <Layer picture={picture} view={view} />
              {tag(i)}
            </div>
          ))
        )}
      </div>
      {reduced && (
        <small>
          {tiled
            ? `A picture over ${MIDDLE_SIDE} px is tiled from its reduced copy, so it is blurred here.`
            : `Of a picture over ${MIDDLE_SIDE} px, only the middle is kept at full scale.`}
        </small>
      )}
    </div>
  );
}
