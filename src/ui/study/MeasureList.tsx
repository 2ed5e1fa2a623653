import type { ReactNode } from 'react';
import type { MeasuresPreview } from '../../nodes/wire-types/features.ts';

export function measureText(name: string, value: number): string {
  return name === 'copied' ? `${Math.round(100 * value)}%` : value.toFixed(name === 'distance' ? 3 : 2);
}

/** The measures of one picture. */
export function MeasureList({
  preview: { names, rows },
  row = 0,
  className,
}: {
  preview: MeasuresPreview;
  row?: number;
  className: string;
}): ReactNode {
  return (
    <dl className={className}>
      {names.map((name, i) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{row < rows.length && measureText(name, rows[row].values[i])}</dd>
        </div>
      ))}
    </dl>
  );
}
