import { Download, Layers, LoaderCircle } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { exportOptionsOf, PICTURE_FORMATS, type PictureFormat } from '../../nodes/wire-types/image/formats.ts';
import { edit } from '../documents/document.ts';
import { upstreamTime, useResults } from '../engine/results.ts';
import { downloadResult } from '../files/export.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { MaterialDownload } from '../material-download/MaterialDownload.tsx';
import { attempt } from '../shell/notify.ts';
import { formatDuration } from '../widgets/format.ts';
import { Options } from '../widgets/Options.tsx';
import { loadMaterialChange } from './as-material.ts';
import { isMaterialOutput, TEXTURE_NODES } from './texture-graph.ts';
import { useUpToDate } from './use-current.ts';

const { coarse: COARSE, result: RESULT } = TEXTURE_NODES;

function makeMaterial(): Promise<void> {
  return attempt('The material could not be made', async () => edit(await loadMaterialChange()));
}

function TextureDownload(): ReactNode {
  const ready = useUpToDate(RESULT);
  const params = useGraphNode(RESULT)?.params ?? {};
  const [chosen, setChosen] = useState<PictureFormat>();
  const [writing, setWriting] = useState(false);
  const [withGraph, setWithGraph] = useState(false);
  const format = chosen ?? exportOptionsOf(params).format;
  const canCarry = format === 'png' || format === 'png16';
  const download = (): void => {
    setWriting(true);
    void downloadResult(RESULT, undefined, format, canCarry && withGraph).finally(() => setWriting(false));
  };
  return (
    <>
      <button
        className="button"
        title="Adds height, normal, roughness and occlusion maps, estimated from the shading. Undo goes back."
        disabled={!ready}
        onClick={() => void makeMaterial()}
      >
        <Layers /> Make a material
      </button>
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
        title="Dropping such a PNG on Texloom opens the graph again. Anyone who has it also has the photo, at the size that was used and without its metadata."
      >
        <input
          type="checkbox"
          disabled={!canCarry}
          checked={canCarry && withGraph}
          onChange={({ target }) => setWithGraph(target.checked)}
        />
        Include the graph; the photo goes with it
      </label>
    </>
  );
}

export function DownloadPanel(): ReactNode {
  const ready = useUpToDate(RESULT);
  const material = isMaterialOutput(useGraphNode(RESULT));
  const backend = useResults(({ statuses }) => statuses.get(COARSE)?.backend);
  const ms = useResults(() => upstreamTime({ node: RESULT, port: 'image' }));
  return (
    <div className="texture-download">
      {material ? <MaterialDownload id={RESULT} /> : <TextureDownload />}
      <p className="muted">{ready && backend && `Made in ${formatDuration(ms)} on ${backend}`}</p>
    </div>
  );
}
