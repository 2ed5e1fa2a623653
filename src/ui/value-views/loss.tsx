import type { ReactNode } from 'react';
import type { LossPreview } from '../../nodes/wire-types/loss.ts';
import { PreviewStage } from '../viewer/PreviewStage.tsx';
import type { ViewProps } from '../viewer/view-props.ts';
import { Chooser } from '../widgets/Chooser.tsx';
import { formatValue } from '../widgets/format.ts';
import type { ValueView } from './registry.ts';

function Content({ preview, gradient: { gradients, problem } }: ViewProps & { preview: LossPreview }): ReactNode {
  if (gradients?.picture) return <PreviewStage preview={{ picture: gradients.picture }} />;
  if (problem) return <p className="stage-text failure">{problem}</p>;
  return (
    <dl className="stage-text">
      {preview.terms.map(({ name, value, muted }, i) => (
        <div key={i} data-muted={muted}>
          <dt>{name}</dt>
          <dd>{formatValue(value)}</dd>
        </div>
      ))}
    </dl>
  );
}

export default {
  Content,
  Toolbar: ({ preview, status, mode, onMode }) =>
    preview &&
    status?.state === 'deferred' && (
      <Chooser
        label="What to show"
        title="A gradient shows how the term pulls each pixel: mid-grey is no pull."
        options={[['', 'Values'], ...preview.terms.map(({ name }, i) => [String(i), `Gradient of ${name}`] as const)]}
        value={mode}
        onChange={onMode}
      />
    ),
  Thumbnail: ({ preview }) => (
    <span className="total">
      {formatValue(preview.terms.reduce((sum, { value, muted }) => sum + (muted ? 0 : value), 0))}
    </span>
  ),
  thumbnailHeight: 28,
} satisfies ValueView<LossPreview>;
