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

export function MeasureTable({ preview }: { preview: MeasuresPreview }): ReactNode {
  const { names, rows } = preview;
  if (rows.length === 1) return <MeasureList preview={preview} className="stage-text" />;
  return (
    <table className="figures">
      <thead>
        <tr>
          {['result', ...names].map((name) => (
            <th key={name}>{name}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ label, values }, row) => (
          <tr key={row}>
            <th scope="row">{label}</th>
            {values.map((value, i) => (
              <td key={i}>{measureText(names[i], value)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
