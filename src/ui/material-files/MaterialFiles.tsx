import { FilePlus, Files, FolderOpen, LoaderCircle, RotateCcw } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { choicesOf, filesOf, NO_CORRECTIONS } from '../../nodes/sources/material/with-set.ts';
import { assignMaps, MAP_NAMES } from '../../ops/materials/reading/assign-maps.ts';
import { useResults } from '../engine/results.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { Options } from '../widgets/Options.tsx';
import { chooseSet } from './choose-set.ts';
import { correct } from './edit-set.ts';
import { FileRow } from './FileRow.tsx';
import './material-files.css';

/** A Material node's files, with the maps that each gives. Every change is an edit of the node's parameters. */
export default function MaterialFiles({ node }: { node: GraphNode }): ReactNode {
  const files = filesOf(node);
  const { name, sets, sources, unused } = useMemo(() => assignMaps(filesOf(node), choicesOf(node)), [node]);
  const resolved = useResults(({ statuses }) => statuses.get(node.id)?.resolved);
  const reading = useWorkspace((state) => state.reading);
  const corrected = Object.entries(NO_CORRECTIONS).some(
    ([param, value]) => param !== 'set' && (node.params[param] ?? value) !== value,
  );
  // By the maps that the names give, so that a row stays in its place when it is corrected.
  const order = useMemo(() => {
    const named = assignMaps(files, { set: name }).sources;
    const place = (index: number): number =>
      MAP_NAMES.indexOf(named.find(({ file }) => file === index)?.map ?? 'emission');
    return [...files.keys()].sort((a, b) => place(a) - place(b));
  }, [files, name]);
  const shown = order.filter((index) => sets.length === 0 || (name !== '' && unused.get(index)?.kind !== 'other-set'));
  return (
    <div className="material-files" data-add-to={node.id}>
      {sets.length > 0 && (
        <label className="field">
          The files are of {sets.length} sets. Use
          <select value={name} onChange={({ target }) => correct(node.id, { ...NO_CORRECTIONS, set: target.value })}>
            {name === '' && <option value="">Choose one</option>}
            <Options labels={Object.fromEntries(sets.map((set) => [set, set]))} />
          </select>
        </label>
      )}
      {files.length === 0 && (
        <p className="muted">Drop a folder, a zip or several files here. Until then, the sample is used.</p>
      )}
      {shown.length > 0 && (
        <table aria-label="Files of the set">
          <thead>
            <tr>
              <th scope="col">File</th>
              <th scope="col">Maps</th>
              <th scope="col">Actions</th>
            </tr>
          </thead>
          <tbody>
            {shown.map((index) => (
              <FileRow
                key={files[index].name}
                node={node}
                index={index}
                sources={sources.filter(({ file, map, optional }) => file === index && (!optional || resolved?.[map]))}
                unused={unused.get(index)}
                resolved={resolved}
              />
            ))}
          </tbody>
        </table>
      )}
      <div className="actions">
        {files.length > 0 && (
          <button className="button" disabled={reading} onClick={() => void chooseSet(node.id, 'more')}>
            <FilePlus /> Add files
          </button>
        )}
        <button className="button" disabled={reading} onClick={() => void chooseSet(node.id, 'files')}>
          {reading ? <LoaderCircle /> : <Files />} {files.length > 0 ? 'Another set' : 'Choose files or a zip'}
        </button>
        <button className="button" disabled={reading} onClick={() => void chooseSet(node.id, 'folder')}>
          <FolderOpen /> {files.length > 0 ? 'Another folder' : 'Choose a folder'}
        </button>
        {corrected && (
          <button
            className="button"
            onClick={() => correct(node.id, { ...NO_CORRECTIONS, set: node.params.set ?? '' })}
          >
            <RotateCcw /> Reset the roles
          </button>
        )}
      </div>
    </div>
  );
}
