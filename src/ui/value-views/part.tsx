import type { ReactNode } from 'react';
import { DIAGRAM, type PartPreview } from '../../nodes/wire-types/part/drawing.ts';
import './part.css';
import type { ValueView } from './registry.ts';

function Diagram({ preview: { shapes, caption } }: { preview: PartPreview }): ReactNode {
  return (
    <svg className="part-diagram" viewBox={`0 0 ${DIAGRAM.width} ${DIAGRAM.height}`} role="img" aria-label={caption}>
      {shapes.map((shape, i) =>
        shape.kind === 'text' ? (
          <text key={i} x={shape.x} y={shape.y} textAnchor={shape.anchor}>
            {shape.text}
          </text>
        ) : (
          <path key={i} d={shape.path} className={shape.kind} data-tone={shape.tone} opacity={shape.opacity} />
        ),
      )}
    </svg>
  );
}

export default {
  Content: ({ preview }) => (
    <figure className="part-figure">
      <Diagram preview={preview} />
      <figcaption>{preview.caption}.</figcaption>
    </figure>
  ),
  Thumbnail: Diagram,
  thumbnailHeight: DIAGRAM.height,
} satisfies ValueView<PartPreview>;
