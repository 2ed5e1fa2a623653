// The notes and warnings of a texture graph's nodes.
import { Lightbulb } from 'lucide-react';
import type { ReactNode } from 'react';
import { branchOf } from '../../graph-runtime/document/several-files.ts';
import { isAsset } from '../../graph-runtime/node-api/params.ts';
import { useScope } from '../documents/scope.ts';
import { useResults } from '../engine/results.ts';
import { titleOf } from '../graph/nodes.ts';
import { photoNodes } from '../photo/photo-nodes.ts';

interface NodeNotes {
  id: string;
  title: string;
  /** The photo that the node works on, if there are several. */
  photo: string | undefined;
  warnings: string[];
  others: string[];
}

function useNotes(): NodeNotes[] {
  const { graph, catalog } = useScope();
  const statuses = useResults((state) => state.statuses);
  const photos = photoNodes(graph, catalog);
  const names = new Map<string, string>();
  for (const { id, params } of photos.length > 1 ? photos : [])
    for (const node of branchOf(graph, id, catalog).branch)
      if (isAsset(params.file)) names.set(node.id, params.file.name);
  return graph.nodes.map((node) => {
    const { notes = [], warnings = [] } = statuses.get(node.id) ?? {};
    const others = notes.filter((note) => !warnings.includes(note));
    return { id: node.id, title: titleOf(node, catalog), photo: names.get(node.id), warnings, others };
  });
}

/** Why a photo is unsuitable, and what would help. */
export function Advice(): ReactNode {
  const texts = useNotes().flatMap(({ photo, warnings }) =>
    warnings.map((text) => (photo ? `${photo}: ${text}` : text)),
  );
  return (
    <ul className="texture-advice" aria-label="Advice" aria-live="polite">
      {[...new Set(texts)].map((text) => (
        <li key={text}>
          <Lightbulb /> {text}
        </li>
      ))}
    </ul>
  );
}

export function Findings(): ReactNode {
  const found = useNotes().filter(({ others }) => others.length > 0);
  return (
    <dl className="texture-findings">
      {found.map(({ id, title, photo, others }) => (
        <div key={id}>
          <dt>{photo ? `${title}, ${photo}` : title}</dt>
          <dd className="muted">{others.join(' ')}</dd>
        </div>
      ))}
    </dl>
  );
}
