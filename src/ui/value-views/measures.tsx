import type { ReactNode } from 'react';
import type { MeasuresPreview } from '../../nodes/wire-types/features.ts';
import { MeasureList, measureText } from '../study/MeasureList.tsx';
import { CsvDownload } from '../viewer/ToolbarButtons.tsx';
import type { ValueView } from './registry.ts';

function MeasureTable({ preview }: { preview: MeasuresPreview }): ReactNode {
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

export default {
  Content: MeasureTable,
  Toolbar: CsvDownload,
  Thumbnail: ({ preview }) => <MeasureList preview={preview} className="measures" />,
} satisfies ValueView<MeasuresPreview>;
