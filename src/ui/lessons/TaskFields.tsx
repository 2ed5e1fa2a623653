import { type ReactNode, useId } from 'react';
import { controlOf, setParam, updateNode } from '../../graph-runtime/document/edit.ts';
import { keyOf } from '../../graph-runtime/document/lesson.ts';
import type { GraphNode, LessonEdit } from '../../graph-runtime/document/schema.ts';
import { paramSpec } from '../../graph-runtime/node-api/spec.ts';
import { editDocument } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { titleOf } from '../graph/nodes.ts';
import { ControlField } from '../inspector/ControlsPanel.tsx';
import { ParamField } from '../inspector/ParamField.tsx';
import { Wiring } from '../inspector/Wiring.tsx';
import { useLayout } from '../shell/layout.ts';
import { settingName } from './edit-text.ts';

function BypassField({ node, title }: { node: GraphNode; title: string }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>Bypass {title}</label>
      <input
        id={id}
        type="checkbox"
        checked={node.bypassed === true}
        onChange={({ target }) =>
          editDocument((document) => updateNode(document, node.id, () => ({ bypassed: target.checked || undefined })))
        }
      />
    </div>
  );
}

/** The fields that a task is done with. Wires and formulas are left to the canvas, where there is one. */
export function TaskFields({ edits }: { edits: LessonEdit[] }): ReactNode {
  const { graph, catalog, path } = useScope();
  const onCanvas = useLayout() === 'graph';
  const keys = new Set(edits.map(keyOf));
  const fields = new Map<string, ReactNode>();
  for (const edit of path.length === 0 ? edits : []) {
    const node = graph.nodes.find(({ id }) => id === edit.node);
    const spec = node && catalog.get(node.type);
    if (!node || !spec) continue;
    const title = titleOf(node, catalog);
    if ('bypassed' in edit) fields.set(node.id, <BypassField node={node} title={title} />);
    else if ('input' in edit)
      fields.set(
        `${node.id}<`,
        onCanvas ? (
          <p className="muted">Drag between two ports, or use Inputs in the inspector.</p>
        ) : (
          <div role="group" aria-label={title}>
            <b>{title}</b>
            <Wiring node={node} />
          </div>
        ),
      );
    else {
      const param = paramSpec(spec, edit.param);
      if (!param || param.kind === 'history' || (onCanvas && param.kind === 'text' && param.language)) continue;
      const control = controlOf(graph, edit);
      if (control?.targets.every(({ node: id, param: name }) => keys.has(`${id}.${name}`)))
        fields.set(`:${control.name}`, <ControlField control={control} />);
      else
        fields.set(
          keyOf(edit),
          <ParamField
            node={node}
            name={edit.param}
            spec={edits.some((other) => other.node !== node.id) ? { ...param, label: settingName(title, param.label) } : param}
            onChange={(value, gesture) =>
              editDocument((document) => setParam(document, node.id, edit.param, value), gesture)
            }
          />,
        );
    }
  }
  return [...fields].map(([key, field]) => <div key={key}>{field}</div>);
}
