import { Files, FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { filesOf, setNameOf } from '../../nodes/sources/material/with-set.ts';
import { useResults } from '../engine/results.ts';
import { chooseSet } from '../material-files/choose-set.ts';
import { MaterialFilesButton } from '../material-files/FilesField.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import { Advice, Findings } from './Notes.tsx';
import { type Adjusting, PhotoPicture, Stages } from './SourcePictures.tsx';

/** The side panel of a graph whose exemplar is a set of maps. */
export function SetSource({ node, ...adjusting }: Adjusting & { node: GraphNode }): ReactNode {
  const { id } = node;
  const preview = useResults(({ previews }) => previews.get(id)?.preview);
  const count = filesOf(node).length;
  return (
    <>
      <div className="panel-bar">
        <h2>{count > 0 ? 'Your maps' : 'Sample maps'}</h2>
        <span className="muted">{preview?.type === 'image' && `${preview.width}×${preview.height}`}</span>
      </div>
      <div className="inspector-body">
        <article className="texture-photo" data-node={id}>
          <PhotoPicture id={id} />
          <div className="actions">
            <button
              className="button"
              title="Choose other files or a zip, or drop them here."
              onClick={() => void chooseSet(id, 'files')}
            >
              <Files /> <span>{count > 0 ? (setNameOf(node) ?? 'Choose other maps') : 'Choose maps'}</span>
            </button>
            <IconButton icon={FolderOpen} label="Choose a folder" onClick={() => void chooseSet(id, 'folder')} />
          </div>
          {count > 0 && (
            <div className="actions">
              <MaterialFilesButton node={node}>
                {count === 1 ? '1 file and its role' : `${count} files and their roles`}
              </MaterialFilesButton>
            </div>
          )}
          <Stages id={id} {...adjusting} />
        </article>
        <Advice />
        <Findings />
      </div>
    </>
  );
}
