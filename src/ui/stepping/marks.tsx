// What is drawn over the pictures of a step, in their pixels.
import type { ReactNode } from 'react';
import type { Window } from '../../ops/tensor/resample.ts';

/** The place being filled, the match that the step uses, another candidate, or the cut. */
export type MarkKind = 'place' | 'chosen' | 'other' | 'cut';

/** A line of one width on the screen, on a dark one that sets it off from any picture. */
export function Outline({ path, kind }: { path: string; kind: MarkKind }): ReactNode {
  return (
    <g className="outline" data-kind={kind}>
      <path d={path} />
      <path d={path} />
    </g>
  );
}

export function boxPath({ left, top, width, height }: Window): string {
  return `M${left} ${top}h${width}v${height}h${-width}z`;
}

interface TagProps {
  x: number;
  y: number;
  /** The picture's longer side, by which the tag is sized. */
  side: number;
  kind: MarkKind;
  children: ReactNode;
}

/** A candidate's number, beside a place so that it hides nothing of it. */
export function Tag({ x, y, side, kind, children }: TagProps): ReactNode {
  return (
    <g className="tag" data-kind={kind} transform={`translate(${x} ${y}) scale(${side / 230})`}>
      <circle r={8} />
      <text y={4}>{children}</text>
    </g>
  );
}
