import { Download, LoaderCircle } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { setParam } from '../../graph-runtime/document/edit.ts';
import { exportOptionsOf, PICTURE_FORMATS, type PictureFormat } from '../../nodes/wire-types/image/formats.ts';
import { edit } from '../documents/document.ts';
import { upstreamTime, useResults } from '../engine/results.ts';
import { downloadResult } from '../files/export.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { formatDuration } from '../widgets/format.ts';
import { Options } from '../widgets/Options.tsx';
import { TEXTURE_NODES } from './texture-graph.ts';
import { useUpToDate } from './use-current.ts';

const { coarse: COARSE, result: RESULT } = TEXTURE_NODES;

export function DownloadPanel(): ReactNode {
  const ready = useUpToDate(RESULT);
  const params = useGraphNode(RESULT)?.params ?? {};
  const backend = useResults(({ statuses }) => statuses.get(COARSE)?.backend);
  const ms = useResults(() => upstreamTime({ node: RESULT, port: 'image' }));
  const [chosen, setChosen] = useState<PictureFormat>();
  const [writing, setWriting] = useState(false);
  const format = chosen ?? exportOptionsOf(params).format;
  const canCarry = format === 'png' || format === 'png16';
  const download = (): void => {
    setWriting(true);
    void downloadResult(RESULT, undefined, format).finally(() => setWriting(false));
  };
  return (
    <div className="texture-download">
      <div className="actions">
        <button className="button primary" disabled={!ready || writing} onClick={download}>
          {writing ? <LoaderCircle /> : <Download />} {writing ? 'Writing the file…' : 'Download'}
        </button>
        <select aria-label="Format" value={format} onChange={({ target }) => setChosen(target.value as PictureFormat)}>
          <Options labels={PICTURE_FORMATS} />
        </select>
      </div>
      <label
        className="muted"
        title="Dropping such a PNG on Texloom opens the graph again. Anyone who has it also has the photo."
      >
        <input
          type="checkbox"
          disabled={!canCarry}
          checked={canCarry && params.embedGraph !== false}
          onChange={({ target }) => edit((graph) => setParam(graph, RESULT, 'embedGraph', target.checked))}
        />
        Keep the graph and the photo in the PNG
      </label>
      <p className="muted">{ready && backend && `Made in ${formatDuration(ms)} on ${backend}`}</p>
    </div>
  );
}
