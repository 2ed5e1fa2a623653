import type { NetworkPreview } from '../../nodes/wire-types/network.ts';
import type { ValueView } from './registry.ts';

export default {
  Content: ({ preview }) => <p className="stage-text">{`${preview.title}: ${preview.names.join(', ')}`}</p>,
  names: (preview) => preview,
} satisfies ValueView<NetworkPreview>;
