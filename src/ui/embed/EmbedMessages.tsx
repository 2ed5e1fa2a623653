import { CircleAlert } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { create } from 'zustand';
import { paramValues } from '../../graph-runtime/node-api/spec.ts';
import { useScope } from '../documents/scope.ts';
import { useResults } from '../engine/results.ts';
import { NodeMessages } from '../graph/NodeMessages.tsx';
import { titleOf } from '../graph/nodes.ts';
import { Notices } from '../shell/Notices.tsx';
import { dismiss, useNotices } from '../shell/notify.ts';

const STORE_WARNING = 'The cache cannot be stored';

const useStorageRefused = create<boolean>(() => false);

/** A frame is often refused storage, and the visitor loses nothing by it. So that is a fact here, not a notice. */
export function EmbedNotices(): ReactNode {
  const warning = useNotices(({ notices }) => notices.find(({ message }) => message.startsWith(STORE_WARNING)));
  useEffect(() => {
    if (!warning) return;
    useStorageRefused.setState(true, true);
    dismiss(warning);
  }, [warning]);
  return !warning && <Notices />;
}

/** Each node that has failed or cannot run, with its quick fixes, such as a download of weights. */
export function Failures(): ReactNode {
  const { graph, catalog } = useScope();
  const statuses = useResults((state) => state.statuses);
  const pendingIn = useResults((state) => state.pendingIn);
  return graph.nodes
    .filter(({ id }) => statuses.get(id)?.failure ?? pendingIn.get(id)?.refusal)
    .map((node) => (
      <div key={node.id} className="embed-failure" role="alert">
        <h2>
          <CircleAlert /> {titleOf(node, catalog)}
        </h2>
        <NodeMessages id={node.id} />
      </div>
    ));
}

/** The nodes' notes, the networks, and where the work is done. */
export function Facts(): ReactNode {
  const { graph, catalog, unfolded } = useScope();
  const backend = useResults((state) => state.backend);
  const statuses = useResults((state) => state.statuses);
  const refused = useStorageRefused();
  const networks = unfolded.document.nodes.flatMap((node) => {
    const spec = catalog.get(node.type);
    const param = spec?.outputs.network && spec.params.model;
    return spec && param?.kind === 'choice' ? (param.options[paramValues(spec, node).model as string] ?? []) : [];
  });
  const facts = [
    networks.length > 0 && `Network: ${[...new Set(networks)].join(', ')}.`,
    backend && `It runs on your device, on ${backend.name}. Nothing is uploaded.`,
    !crossOriginIsolated && 'This page is not cross-origin isolated, so WebAssembly has only one thread.',
    refused && 'It may store nothing, so results last until it is closed.',
  ];
  return (
    <div className="embed-facts">
      {graph.nodes.flatMap((node) => {
        const { notes = [], warnings, failure } = statuses.get(node.id) ?? {};
        return (failure ? [] : notes).map((note) => (
          <p key={node.id + note} className="note" data-warning={warnings?.includes(note)}>
            {titleOf(node, catalog)}: {note}
          </p>
        ));
      })}
      <p className="note">{facts.filter(Boolean).join(' ')}</p>
    </div>
  );
}
