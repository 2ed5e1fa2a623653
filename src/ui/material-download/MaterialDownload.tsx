import * as Menu from '@radix-ui/react-dropdown-menu';
import { ChevronDown, Download, LoaderCircle } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { type EngineName, ENGINES, isEngine } from '../../ops/materials/export/engines.ts';
import { type MaterialPart, savedMaps } from '../../ops/materials/export/parts.ts';
import { MATERIAL_MAPS } from '../../ops/materials/maps.ts';
import { MenuContent, MenuItem } from '../commands/Menus.tsx';
import { useResults } from '../engine/results.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { useUpToDate } from '../texture/use-current.ts';
import './material-download.css';

interface Status {
  /** The file that is being written. */
  writing?: MaterialPart;
  text: string;
  failed?: boolean;
}

/** The downloads of the material that the node `id` gives: a zip for each engine, the .glb, and each map alone. */
export function MaterialDownload({ id = 'result' }: { id?: string }): ReactNode {
  const ready = useUpToDate(id);
  const chosen = useGraphNode(id)?.params.engine;
  const preview = useResults(({ previews }) => previews.get(id)?.preview);
  const maps = savedMaps(preview?.type === 'image' ? preview.maps : []);
  const [{ writing, text, failed }, setStatus] = useState<Status>({ text: '' });
  const label = useId();
  const download = async (part: MaterialPart): Promise<void> => {
    if (writing) return;
    setStatus({ writing: part, text: 'Writing the file…' });
    // A report may arrive after the file.
    const onProgress = (done: number, total: number): void =>
      setStatus((now) => (now.writing ? { ...now, text: `Writing the file: ${done} of ${total} maps…` } : now));
    try {
      const { downloadMaterial } = await import('./download-material.ts');
      setStatus({ text: `Downloaded ${await downloadMaterial(id, part, onProgress)}` });
    } catch (error) {
      setStatus({ text: `The material could not be saved: ${messageOf(error)}`, failed: true });
    }
  };
  // A disabled button would lose the focus, so while a file is written they only ignore clicks.
  const state = { disabled: !ready, 'aria-disabled': writing !== undefined || undefined };
  return (
    <div className="material-download" role="group" aria-labelledby={label}>
      <span id={label}>Download for</span>
      <div>
        {(Object.keys(ENGINES) as EngineName[]).map((engine) => (
          <button
            key={engine}
            className={engine === chosen ? 'button primary' : 'button'}
            aria-label={`Download for ${ENGINES[engine]}`}
            title={`A zip with the names, packing and normal direction of ${ENGINES[engine]}`}
            onClick={() => void download(engine)}
            {...state}
          >
            {writing === engine ? <LoaderCircle /> : <Download />} {ENGINES[engine]}
          </button>
        ))}
        <Menu.Root modal={false}>
          <Menu.Trigger className="button" aria-label="Other downloads" {...state}>
            Other {writing && !isEngine(writing) ? <LoaderCircle /> : <ChevronDown />}
          </Menu.Trigger>
          <MenuContent>
            <Menu.Group>
              <MenuItem label="All maps (ZIP)" onSelect={() => void download('maps')} />
              <MenuItem label="Plane with the material (GLB)" onSelect={() => void download('glb')} />
            </Menu.Group>
            <Menu.Group>
              {maps.map((map) => (
                <MenuItem key={map} label={`${MATERIAL_MAPS[map].label} (PNG)`} onSelect={() => void download(map)} />
              ))}
            </Menu.Group>
          </MenuContent>
        </Menu.Root>
      </div>
      <p role="status" data-failed={failed}>
        {ready || writing || failed ? text : 'Ready when the material is finished.'}
      </p>
    </div>
  );
}
