import { LRUCache } from 'lru-cache';
import { type ReactNode, useEffect, useRef } from 'react';
import type { ListedFile } from '../../graph-runtime/node-api/params.ts';
import { engine } from '../engine/engine.ts';
import { readAsset } from '../files/asset-store.ts';
import { canvasOf } from '../viewer/picture-canvas.ts';

const SIDE = 88;
const SMALL = { resizeWidth: SIDE, resizeHeight: SIDE, resizeQuality: 'medium', colorSpaceConversion: 'none' } as const;

/** The browser decodes what it can, which leaves the worker free. */
async function thumbnailOf(hash: string): Promise<ImageBitmap> {
  const file = new Blob([((await readAsset(hash)) ?? '') as BlobPart]);
  return createImageBitmap(file, SMALL).catch(async () =>
    createImageBitmap(canvasOf(await (await engine()).photo(hash, SIDE)), SMALL),
  );
}

/** One file is decoded at a time, since each may be large. */
let queue: Promise<unknown> = Promise.resolve();
const thumbnails = new LRUCache<string, ImageBitmap>({
  max: 256,
  fetchMethod(hash): Promise<ImageBitmap> {
    const made = queue.then(() => thumbnailOf(hash));
    queue = made.catch(() => undefined);
    return made;
  },
});

export function Thumbnail({ file: { hash } }: { file: ListedFile }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    // The node reports a file that cannot be read, so here its square just stays empty.
    thumbnails.forceFetch(hash).then(
      (bitmap) => context?.drawImage(bitmap, 0, 0),
      () => undefined,
    );
  }, [hash]);
  return <canvas key={hash} ref={canvas} width={SIDE} height={SIDE} aria-hidden />;
}
