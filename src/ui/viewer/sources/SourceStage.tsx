import './sources.css';
import { type ComponentProps, type ReactNode, useCallback, useMemo, useState } from 'react';
import { messageOf } from '../../../graph-runtime/node-api/errors.ts';
import type { Correspondence, FieldPhoto, Pointer } from '../../../nodes/wire-types/field-photos.ts';
import type { Size } from '../../../ops/image/bitmap.ts';
import { locate } from '../../documents/scope.ts';
import { engine } from '../../engine/engine.ts';
import { isFinished, useResults } from '../../engine/results.ts';
import { useWorkerQuery } from '../../engine/use-worker-query.ts';
import { MarkedPicture, Ring } from '../MarkedPicture.tsx';
import { Stage } from '../Stage.tsx';
import { legendOf } from './legend.ts';

/** By a source's orientation. */
const ORIENTATIONS = [
  '',
  ', mirrored left to right',
  ', mirrored top to bottom',
  ', turned by 180°',
  ', mirrored along a diagonal',
  ', turned anticlockwise',
  ', turned clockwise',
  ', mirrored along a diagonal',
];

interface Props extends ComponentProps<typeof Stage> {
  /** The node on the canvas that has the output `field`. */
  id: string;
  /** The photos are coloured as this kind of source map colours the result. */
  legend?: 'map' | 'field';
}

function pointerAt([x, y]: readonly number[], { width, height }: Size, photo?: number): Pointer {
  return { photo, at: [(x + 0.5) / width, (y + 0.5) / height] };
}

function describe({ photo, at, orientation, count }: Correspondence, photos: FieldPhoto[]): string {
  const { width, height } = photos[photo];
  const name = photos.length > 1 ? `photo ${photo + 1}` : 'the photo';
  const place = `${Math.floor(at[0] * width)}, ${Math.floor(at[1] * height)} in ${name}`;
  const times = count === 1 ? 'once' : count === 2 ? 'twice' : `${count} times`;
  if (orientation === undefined) return `${place} is ${count === 0 ? 'not used' : `used ${times}`}.`;
  return `From ${place}${ORIENTATIONS[orientation]}. That place is used ${count > 0 ? times : 'here'}.`;
}

/** A result beside the photos that it was copied from. Pointing at either marks the same content in the other. */
export default function SourceStage({ id, legend, ...stage }: Props): ReactNode {
  const key = useResults(({ statuses }) => (isFinished(statuses.get(id)) ? statuses.get(id)?.key : undefined));
  const loadPhotos = useCallback(async () => {
    const node = locate(id, 'field')?.node ?? id;
    try {
      return { key, node, photos: await (await engine()).fieldPhotos(node) };
    } catch (error) {
      return { key, node, problem: messageOf(error) };
    }
  }, [id, key]);
  const loaded = useWorkerQuery(key ? loadPhotos : undefined, undefined);
  const photos = loaded?.photos;
  const isCurrent = key !== undefined && loaded?.key === key;
  const [hovered, setHovered] = useState<Pointer>();
  const [held, setHeld] = useState<Pointer>();
  const pointer = hovered ?? held;
  const lookUp = useCallback(async () => {
    const warps = loaded?.photos?.map(({ warp }) => warp);
    if (!loaded || !warps || !pointer || (pointer.photo ?? 0) >= warps.length) return undefined;
    const found = await (await engine()).correspondence(loaded.node, warps, pointer);
    return found && { ...found, pointer };
  }, [loaded, pointer]);
  const answer = useWorkerQuery(isCurrent && pointer ? lookUp : undefined, undefined);
  const found = photos && answer && answer.photo < photos.length ? answer : undefined;
  const pictures = useMemo(
    () => photos?.map((photo) => (legend ? legendOf(photo, legend === 'field') : photo.picture)),
    [photos, legend],
  );
  const { width, height, tiled, tiles, copies = 3 } = stage;
  const across = tiled && tiles !== 'y' ? copies : 1;
  const down = tiled && tiles !== 'x' ? copies : 1;
  const heldPixel = held && held.photo === undefined ? [held.at[0] * width, held.at[1] * height] : undefined;

  const text = (): string => {
    if (!key) return 'The sources are shown once the result is finished.';
    if (!isCurrent) return 'Reading the photo…';
    if (!photos) return loaded.problem ?? 'The result is no longer in the cache. Run the graph again.';
    if (found) return describe(found, photos);
    return legend
      ? 'The legend: red grows to the right and green downwards. Blue is added for a mirrored or turned copy, or another photo.'
      : 'Point at the result to see where it comes from, or at the photo to see where it went.';
  };

  return (
    <>
      <Stage
        {...stage}
        probes={[]}
        onProbe={(pixel) => setHovered(pixel && pointerAt(pixel, stage))}
        selection={{ pixel: heldPixel?.map(Math.floor), onSelect: (pixel) => setHeld(pointerAt(pixel, stage)) }}
      >
        {(frame) => (
          <svg className="source-marks" aria-hidden>
            {Array.from({ length: across * down }, (_, tile) => {
              const ring = ([x, y]: readonly number[], kind: 'main' | 'other', index: number): ReactNode => (
                <Ring
                  key={index}
                  kind={kind}
                  x={frame.left + (frame.width * ((tile % across) + x)) / across}
                  y={frame.top + (frame.height * (Math.floor(tile / across) + y)) / down}
                />
              );
              return (
                <g key={tile}>
                  {found?.copies.map((copy, index) => ring(copy, 'other', index))}
                  {found && found.pointer.photo === undefined && ring(found.pointer.at, 'main', -1)}
                </g>
              );
            })}
          </svg>
        )}
      </Stage>
      <aside className="source-photos" aria-label="Sources">
        <div data-several={(photos?.length ?? 0) > 2}>
          {pictures?.map((picture, index) => {
            const photo = (photos as FieldPhoto[])[index];
            return (
              <MarkedPicture
                key={index}
                picture={picture}
                width={photo.width}
                height={photo.height}
                label={pictures.length > 1 ? `Photo ${index + 1}` : 'The photo'}
                onPoint={(pixel) => setHovered(pixel && pointerAt(pixel, photo, index))}
                onPick={(pixel) => setHeld(pointerAt(pixel, photo, index))}
              >
                {found?.photo === index && (
                  <Ring kind="main" x={found.at[0] * photo.width} y={found.at[1] * photo.height} />
                )}
              </MarkedPicture>
            );
          })}
        </div>
        <output>{text()}</output>
      </aside>
    </>
  );
}
