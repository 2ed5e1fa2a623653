import { type ReactNode, useState } from 'react';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { editAt, graphAt } from '../../graph-runtime/groups/inside.ts';
import { nodeDocument } from '../../graph-runtime/groups/own-node.ts';
import { editDocument, useDocument } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { selectedNodes } from '../graph/editing.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { EntryForm } from './EntryForm.tsx';

function selectedGroup(): { path: string[]; type: string; inside: GraphDocument } | undefined {
  const node = selectedNodes().at(0);
  if (!node) return undefined;
  const path = [...useScope.getState().path, node.id];
  const inside = graphAt(useDocument.getState().document, path);
  return inside && { path, type: node.type, inside: { ...inside, title: node.title || inside.title } };
}

export default function SaveNode(): ReactNode {
  const [group] = useState(selectedGroup);
  if (!group)
    return (
      <Dialog title="Save as a node">
        <p>Select some nodes and group them. Then save the group.</p>
      </Dialog>
    );
  const { path, type, inside } = group;
  const nameInDocument = ({ title, description }: GraphDocument): void =>
    editDocument((document) =>
      editAt(document, path, (graph) =>
        graph.title === title && graph.description === description ? graph : { ...graph, title, description },
      ),
    );
  return (
    <Dialog title="Save as a node">
      <EntryForm
        kind="node"
        graph={inside}
        toEntry={(graph) => ({ kind: 'node', document: nodeDocument(graph, type) })}
        onSaved={nameInDocument}
      >
        <small>A document that uses the node gets a copy of it, which goes along in its files, links and PNGs.</small>
      </EntryForm>
    </Dialog>
  );
}
