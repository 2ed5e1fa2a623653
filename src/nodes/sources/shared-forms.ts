// What leaves Texloom carries pixels without their files' metadata.
import { convertAssets } from '../../graph-runtime/document/assets.ts';
import type { Bundle } from '../../graph-runtime/document/schema.ts';
import { withoutMetadata } from '../../ops/formats/metadata.ts';

/** For a document, a link, a PNG or a queue. */
export function shareable(bundle: Bundle): Promise<Bundle> {
  return convertAssets(bundle, withoutMetadata);
}
