import { ArrowUp, X } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { controlSpec, controlValue } from '../../graph-runtime/document/controls.ts';
import { setControl } from '../../graph-runtime/document/edit.ts';
import type { Control } from '../../graph-runtime/document/schema.ts';
import { paramSpec } from '../../graph-runtime/node-api/spec.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { ParamField } from './ParamField.tsx';
import { TextField } from './TextField.tsx';

export function ControlField({ control, compact }: { control: Control; compact?: boolean }): ReactNode {
  const { graph, catalog } = useScope();
  const [target] = control.targets;
  const node = graph.nodes.find(({ id }) => id === target.node);
  const spec = node && catalog.get(node.type);
  const param = spec && paramSpec(spec, target.param);
  return (
    param && (
      <ParamField
        node={node}
        name={target.param}
        spec={{ ...controlSpec(control.targets, param), label: control.label }}
        compact={compact}
        stored={controlValue(graph.nodes, control)}
        onChange={(value, gesture) => edit((document) => setControl(document, control, value), gesture)}
      />
    )
  );
}

export function ControlsPanel(): ReactNode {
  const { graph, path } = useScope();
  const { description, controls } = graph;
  return (
    <>
      {description && <p className="muted">{description}</p>}
      {controls.length === 0 && (
        <p className="muted">
          This {path.length > 0 ? 'group' : 'graph'} has no controls. Select a node, and press the button beside any of
          its settings to show that here.
        </p>
      )}
      {controls.map((control) => (
        <ControlField key={control.name} control={control} />
      ))}
    </>
  );
}

/** The description, and the controls' labels and order. */
export function ControlsEditor(): ReactNode {
  const id = useId();
  const { description, controls } = useScope(({ graph }) => graph);
  const change = (next: Control[]): void => edit((graph) => ({ ...graph, controls: next }));
  return (
    <>
      <div className="field" data-kind="text">
        <label htmlFor={id}>Description</label>
        <TextField
          id={id}
          rows={3}
          value={description}
          onChange={(text) => edit((graph) => ({ ...graph, description: text }))}
        />
      </div>
      {controls.map((control, i) => (
        <div key={control.name} className="field">
          <label htmlFor={id + i} title="Its name on the command line">
            <code>{control.name}</code>
          </label>
          <TextField
            id={id + i}
            rows={1}
            value={control.label}
            onChange={(label) => change(controls.with(i, { ...control, label }))}
          />
          <IconButton
            icon={ArrowUp}
            label={`Move ${control.label} up`}
            disabled={i === 0}
            onClick={() => change(controls.toSpliced(i - 1, 2, control, controls[i - 1]))}
          />
          <IconButton icon={X} label={`Remove ${control.label}`} onClick={() => change(controls.toSpliced(i, 1))} />
        </div>
      ))}
    </>
  );
}
