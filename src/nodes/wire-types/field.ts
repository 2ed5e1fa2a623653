import { type Port, portOf } from '../../graph-runtime/node-api/define.ts';
import { plainStorage, SHEET_SIDE, THUMBNAIL_SIDE, type WireType } from '../../graph-runtime/values/wire-type.ts';
import { type Field, PATCH_WORDS } from '../../ops/fields/field.ts';
import { fieldPicture } from '../../ops/fields/field-picture.ts';
import { type Picture, toRaster } from '../../ops/image/bitmap.ts';

/** A field's patches, or a measured pattern drawn over its photo. */
export interface DiagramPreview {
  type: 'field' | 'pattern';
  picture: Picture;
  /** Of what it describes; the picture may be smaller. */
  width: number;
  height: number;
  caption: string;
}

export const fieldType: WireType<Field, DiagramPreview> = {
  id: 'field',
  colour: { light: '#d9622b', dark: '#f59366' },
  shape: 'polygon(0 0, 55% 0, 100% 50%, 55% 100%, 0 100%, 40% 50%)',
  storage: plainStorage(),
  preview(value, { large }) {
    const { width, height, patches } = value;
    const picture = toRaster(fieldPicture(value, large ? SHEET_SIDE : THUMBNAIL_SIDE));
    return {
      type: 'field',
      picture,
      width,
      height,
      caption: `${width}×${height}, ${patches.length / PATCH_WORDS} patches`,
    };
  },
};

export function field(label = 'Field'): Port<Field> {
  return portOf(fieldType, label);
}
