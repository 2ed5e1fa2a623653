import type { NumberPreview } from '../../nodes/wire-types/number.ts';
import type { ValueView } from './registry.ts';

export default {
  Content: ({ preview }) => <p className="stage-text">{preview.value}</p>,
} satisfies ValueView<NumberPreview>;
