import { Plus, X } from 'lucide-react';
import { Fragment, type ReactNode, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { ParamValue } from '../../graph-runtime/node-api/params.ts';
import { choicesOf, filesOf } from '../../nodes/sources/material/with-set.ts';
import type { MaterialMapName } from '../../ops/materials/maps.ts';
import type { MapSource, Unused } from '../../ops/materials/reading/assign-maps.ts';
import { withParts } from '../../ops/materials/reading/edit-choices.ts';
import { NORMAL_DIRECTIONS, type NormalDirection, type Part } from '../../ops/materials/reading/roles.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { Options } from '../widgets/Options.tsx';
import { correct, removeFile } from './edit-set.ts';
import { MapFields } from './MapFields.tsx';
import { Thumbnail } from './Thumbnail.tsx';

interface Props {
  node: GraphNode;
  index: number;
  /** The maps that this file gives. */
  sources: MapSource[];
  unused: Unused | undefined;
  /** What the node found when it last ran. */
  resolved: Record<string, ParamValue> | undefined;
}

export function FileRow({ node, index, sources, unused, resolved }: Props): ReactNode {
  const [adding, setAdding] = useState(false);
  const files = filesOf(node);
  const { name, width, height, bits } = files[index];
  const change = (replaced: MaterialMapName | undefined, parts: readonly Part[]): void => {
    setAdding(false);
    correct(node.id, withParts(files, choicesOf(node), index, replaced, parts));
  };
  const { normalDirection } = node.params;
  const direction = typeof normalDirection === 'string' ? normalDirection : 'auto';
  const found =
    direction === 'auto'
      ? (resolved?.normalDirection as { direction: NormalDirection; reason: string } | undefined)
      : undefined;
  const parts = adding || sources.length === 0 ? [...sources, undefined] : sources;
  return (
    <tr data-unused={unused?.kind}>
      <th scope="row">
        <Thumbnail file={files[index]} />
        <span>{name}</span>
        <small>{[width && `${width}×${height}`, bits && `${bits} bits`].filter(Boolean).join(', ')}</small>
      </th>
      <td className="file-maps">
        {parts.map((part, place) => (
          <Fragment key={place}>
            <MapFields file={name} part={part} onChange={(next) => change(part?.map, next)}>
              {part?.map === 'normal' && (
                <select
                  aria-label="Normal direction"
                  title="Green points up in OpenGL, and down in DirectX."
                  value={direction}
                  onChange={({ target }) => correct(node.id, { normalDirection: target.value })}
                >
                  <option value="auto">{found ? `Auto: ${NORMAL_DIRECTIONS[found.direction]}` : 'Automatic'}</option>
                  <Options labels={NORMAL_DIRECTIONS} />
                </select>
              )}
            </MapFields>
            {part?.map === 'normal' && found && (
              <p className="note">
                Read as {NORMAL_DIRECTIONS[found.direction]}, {found.reason}.
              </p>
            )}
          </Fragment>
        ))}
        {unused && (
          <p className="note" data-warning={unused.kind === 'unclear'}>
            {unused.reason}
          </p>
        )}
      </td>
      <td className="file-actions">
        {sources.length > 0 && (
          <IconButton icon={Plus} label={`Read another map from ${name}`} onClick={() => setAdding(!adding)} />
        )}
        <IconButton icon={X} label={`Remove ${name}`} onClick={() => removeFile(node, index)} />
      </td>
    </tr>
  );
}
