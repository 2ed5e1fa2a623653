import { Trash2, Ungroup } from 'lucide-react';
import type { ReactNode } from 'react';
import { removeNodes } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { isPretrained } from '../../ops/networks/pretrained.ts';
import { CommandButtons } from '../commands/CommandButtons.tsx';
import { edit } from '../documents/document.ts';
import { useCatalog } from '../documents/scope.ts';
import { useResults } from '../engine/results.ts';
import { NodeMessages } from '../graph/NodeMessages.tsx';
import { isGroup } from '../graph/nodes.ts';
import { openNodeIntoParts, opensIntoParts } from '../graph/open-parts.ts';
import { attempt } from '../shell/notify.ts';
import { chooseWeights } from '../weights/load-weights.ts';
import { NodeHelp } from './NodeHelp.tsx';
import { NodeParams } from './NodeParams.tsx';
import { Wiring } from './Wiring.tsx';

export function NodeInspector({ node }: { node: GraphNode }): ReactNode {
  const spec = useCatalog().get(node.type);
  const finished = useResults(({ statuses }) => !statuses.get(node.id)?.failure);
  const { model } = node.params;
  return (
    <>
      <p className="muted">{spec?.summary ?? 'It is kept, and saved back unchanged.'}</p>
      <NodeMessages id={node.id} />
      {spec && <NodeParams key={node.id} node={node} spec={spec} />}
      {finished && typeof model === 'string' && isPretrained(model) && (
        <button className="button" onClick={() => void chooseWeights(model)}>
          Use another weights file
        </button>
      )}
      {isGroup(node) && <CommandButtons ids={['enter', 'saveNode', 'ungroup']} />}
      {opensIntoParts(node) && (
        <button
          className="button"
          title="Replaces this node with the small ones that it is made of. The picture stays the same."
          onClick={() => void attempt('It could not be opened', () => openNodeIntoParts(node.id))}
        >
          <Ungroup /> Open into parts
        </button>
      )}
      <Wiring node={node} />
      {spec && <NodeHelp spec={spec} />}
      <div className="inspector-foot">
        <span className="muted">
          Id <code>{node.id}</code>
        </span>
        <button className="button" onClick={() => edit((document) => removeNodes(document, new Set([node.id])))}>
          <Trash2 /> Delete
        </button>
      </div>
    </>
  );
}
