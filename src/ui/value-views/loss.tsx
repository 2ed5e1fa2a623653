import { lazy, type ReactNode } from 'react';
import type { LossPreview } from '../../nodes/wire-types/loss.ts';
import { MAP_MODE } from '../solvers/use-term-gradients.ts';
import { hasMatrices } from '../viewer/matrices/shows-matrices.ts';
import { PreviewStage } from '../viewer/PreviewStage.tsx';
import type { ViewProps } from '../viewer/view-props.ts';
import { Chooser } from '../widgets/Chooser.tsx';
import { formatValue } from '../widgets/format.ts';
import type { ValueView } from './registry.ts';

const GradientMapView = lazy(() => import('../viewer/GradientMapView.tsx'));

function Content({ preview, status, gradient, onMode }: ViewProps & { preview: LossPreview }): ReactNode {
  const { gradients, problem } = gradient;
  if (gradients?.map) return <GradientMapView map={gradients.map} />;
  if (gradients?.picture) return <PreviewStage preview={{ picture: gradients.picture }} />;
  if (problem) return <p className="stage-text failure">{problem}</p>;
  return (
    <dl className="stage-text terms">
      {preview.terms.map(({ name, value, muted }, i) => (
        <div key={i} data-muted={muted}>
          <dt>{name}</dt>
          <dd>{formatValue(value)}</dd>
          {status?.state === 'deferred' && (
            <dd>
              <button className="link" aria-label={`Where ${name} is wrong`} onClick={() => onMode(MAP_MODE + i)}>
                Where?
              </button>
            </dd>
          )}
        </div>
      ))}
    </dl>
  );
}

function Toolbar({ node, preview, status, mode, onMode }: ViewProps & { preview?: LossPreview }): ReactNode {
  const terms = status?.state === 'deferred' ? (preview?.terms ?? []) : [];
  return (
    <Chooser
      label="What to show"
      title="A map shows where a term is still wrong. A gradient shows how it pulls each pixel: mid-grey is no pull."
      options={[
        ...(hasMatrices(node) ? [['', 'Matrices'] as const, ['values', 'Values'] as const] : [['', 'Values'] as const]),
        ...terms.map(({ name }, i) => [MAP_MODE + i, `Where ${name} is wrong`] as const),
        ...terms.map(({ name }, i) => [String(i), `Gradient of ${name}`] as const),
      ]}
      value={mode}
      onChange={onMode}
    />
  );
}

export default {
  Content,
  Toolbar,
  Thumbnail: ({ preview }) => (
    <span className="total">
      {formatValue(preview.terms.reduce((sum, { value, muted }) => sum + (muted ? 0 : value), 0))}
    </span>
  ),
  thumbnailHeight: 28,
} satisfies ValueView<LossPreview>;
