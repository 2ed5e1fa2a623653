import { convertAssets } from '../../graph-runtime/document/assets.ts';
import { linkTo, withView } from '../../graph-runtime/document/link.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { Bundle, GraphDocument } from '../../graph-runtime/document/schema.ts';
import { isAsset } from '../../graph-runtime/node-api/params.ts';
import { shareable } from '../../nodes/sources/shared-forms.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { readAssetsOf } from '../files/asset-store.ts';
import { holdsFile } from '../graph/nodes.ts';
import { windowOf } from '../photo/photo-nodes.ts';
import { fitInside } from '../photo/window-geometry.ts';
import { canvasOf } from '../viewer/picture-canvas.ts';

/** Browsers accept far longer URLs, but mail and chat programs may not. */
export const MAX_LINK_LENGTH = 64_000;

const SMALLER_SIDES = [1024, 512, 384, 256, 192, 128, 96, 64];

async function linkOf(bundle: Bundle): Promise<string> {
  const { document, assets } = await shareable(bundle);
  return linkTo(withView(location.href), saveDocument(document, assets));
}

/** A link that holds the document and its assets, or undefined if it would be too long. */
export async function shareLink(document: GraphDocument, maxLength = MAX_LINK_LENGTH): Promise<string | undefined> {
  const assets = await readAssetsOf(document);
  const bytes = [...assets.values()].reduce((sum, { length }) => sum + length, 0);
  const link = bytes < Math.max(maxLength, 20 * MAX_LINK_LENGTH) ? await linkOf({ document, assets }) : undefined;
  return link && link.length <= maxLength ? link : undefined;
}

async function shrunk(bitmap: OffscreenCanvas, side: number): Promise<Uint8Array> {
  const { width, height } = fitInside(bitmap, side);
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d');
  if (context) context.imageSmoothingQuality = 'high';
  context?.drawImage(bitmap, 0, 0, width, height);
  const webp = await canvas.convertToBlob({ type: 'image/webp', quality: 0.85 });
  const blob = webp.type === 'image/webp' ? webp : await canvas.convertToBlob({ type: 'image/jpeg', quality: 0.85 });
  return new Uint8Array(await blob.arrayBuffer());
}

/** A link with the photos scaled down until it fits, or undefined if it never does. Data maps, clips and models are unchanged. */
export async function smallerLink(document: GraphDocument): Promise<{ link: string; side: number } | undefined> {
  const assets = await readAssetsOf(document);
  const photos = new Map<string, { bitmap: OffscreenCanvas; needed: number }>();
  for (const node of [document, ...(document.groups ?? [])].flatMap(({ nodes }) => nodes)) {
    const { params } = node;
    const spec = builtInCatalog().get(node.type);
    const hash = spec && holdsFile(spec, 'image') && !params.asData && isAsset(params.file) ? params.file.hash : '';
    const known = photos.get(hash);
    // For a crop to keep `maxSize` pixels, the whole photo needs proportionally more.
    const corners = params[windowOf(node, builtInCatalog())?.param ?? ''];
    const [left = 0, top = 0, right = 1, bottom = 1] = Array.isArray(corners) ? corners.map(Number) : [];
    const fraction = Math.min(right - left, bottom - top);
    const needed = Math.max(
      known?.needed ?? 0,
      Math.ceil(Number(params.maxSize ?? Infinity) / (fraction > 0 ? fraction : 1)),
    );
    if (assets.has(hash))
      photos.set(hash, {
        bitmap: known?.bitmap ?? canvasOf(await (await engine()).photo(hash, SMALLER_SIDES[0])),
        needed,
      });
  }
  for (const side of photos.size > 0 ? SMALLER_SIDES : []) {
    let largest = 0;
    const smaller = await convertAssets({ document, assets }, (bytes, hash) => {
      const photo = photos.get(hash);
      if (!photo) return bytes;
      const { bitmap, needed } = photo;
      largest = Math.max(largest, Math.min(side, needed, Math.max(bitmap.width, bitmap.height)));
      return shrunk(bitmap, Math.min(side, needed));
    });
    const link = await linkOf(smaller);
    if (link.length <= MAX_LINK_LENGTH) return { link, side: largest };
  }
  return undefined;
}
