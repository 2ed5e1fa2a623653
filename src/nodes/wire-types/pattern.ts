import { type Port, portOf } from '../../graph-runtime/node-api/define.ts';
import { plainStorage, SHEET_SIDE, THUMBNAIL_SIDE, type WireType } from '../../graph-runtime/values/wire-type.ts';
import type { Pattern } from '../../ops/photo/pattern.ts';
import { describePattern, patternPicture } from '../../ops/photo/pattern-picture.ts';
import type { DiagramPreview } from './field.ts';

export const patternType: WireType<Pattern, DiagramPreview> = {
  id: 'pattern',
  colour: { light: '#c041b0', dark: '#e886dc' },
  shape: 'polygon(30% 10%, 100% 10%, 70% 90%, 0 90%)',
  storage: plainStorage(),
  preview(value, { large }) {
    const picture = patternPicture(value, large ? SHEET_SIDE : THUMBNAIL_SIDE);
    return { type: 'pattern', picture, width: value.width, height: value.height, caption: describePattern(value) };
  },
};

export function pattern(label = 'Pattern'): Port<Pattern> {
  return portOf(patternType, label);
}
