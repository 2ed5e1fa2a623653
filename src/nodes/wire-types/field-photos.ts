// The pictures that a node's field copies from, and what a pointer finds in either.
import type { Step } from '../../graph-runtime/evaluation/plan.ts';
import { wiredRows } from '../../graph-runtime/node-api/spec.ts';
import type { Session } from '../../graph-runtime/session/session.ts';
import { copiesOf, type PhotoPlace, sourceOf, type Warps } from '../../ops/fields/correspondence.ts';
import type { Field } from '../../ops/fields/field.ts';
import type { Homography, Point } from '../../ops/geometry/homography.ts';
import type { Picture, Size } from '../../ops/image/bitmap.ts';
import { sizeOfImage, toPicture } from '../../ops/image/tensors.ts';
import type { Image } from '../../ops/values.ts';

/** The size is that of the image. `picture` may be smaller. */
export interface FieldPhoto extends Size {
  picture: Picture;
  warp: Homography | undefined;
}

/** In shares of the result's size, or of a photo's. */
export type Pointer = PhotoPlace | { photo?: undefined; at: Point };

export interface Correspondence extends PhotoPlace {
  /** Of the copy that is pointed at in the result. */
  orientation: number | undefined;
  /** The centres of the result's pixels that copy the place, in shares; at most `MOST_MARKED` of `count`. */
  copies: Point[];
  count: number;
}

type Outputs = Pick<Session<unknown>, 'withOutput'>;

const PHOTO_SIDE = 1024;
const MOST_MARKED = 2000;

/** By photo, the input that has it: the first image of each row, or else the node's images in their order. */
function photoInputs({ definition, node }: Step): string[] {
  const imagesIn = (ports: Step['definition']['inputs']): string[] =>
    Object.keys(ports).filter((name) => ports[name].type === 'image');
  const { rows, rowPerPhoto, inputs } = definition;
  if (!rows || !rowPerPhoto) return imagesIn(inputs);
  return wiredRows(definition, node).map((row) => `${imagesIn(rows.inputs)[0]}${row}`);
}

/** The pictures as the node `id` was given them. Undefined if it has no result. */
export function fieldPhotos(session: Outputs, id: string): Promise<FieldPhoto[] | undefined> {
  return session.withOutput({ node: id, port: 'field' }, async (field, step) => {
    const count = 1 + Math.max(...(field as Field).sources.map(({ photo }) => photo));
    const photos: FieldPhoto[] = [];
    for (const name of photoInputs(step).slice(0, count)) {
      const photo = await session.withOutput(step.node.inputs[name], async (value) => {
        const image = value as Image;
        return { ...sizeOfImage(image), picture: await toPicture(image, PHOTO_SIDE), warp: image.warp };
      });
      if (!photo) return undefined;
      photos.push(photo);
    }
    return photos;
  });
}

export function correspondence(field: Field, warps: Warps, pointer: Pointer): Correspondence {
  const { width, height } = field;
  const pixel = (share: number, side: number): number => Math.max(0, Math.min(side - 1, Math.floor(share * side)));
  const place =
    pointer.photo === undefined
      ? sourceOf(field, warps, pixel(pointer.at[0], width), pixel(pointer.at[1], height))
      : { ...pointer, orientation: undefined };
  const all = copiesOf(field, warps, place);
  const copies = all.slice(0, MOST_MARKED).map(([x, y]): Point => [(x + 0.5) / width, (y + 0.5) / height]);
  return { ...place, copies, count: all.length };
}
