import type { ReactNode } from 'react';
import { setControl } from '../../graph-runtime/document/edit.ts';
import { paramSpec } from '../../graph-runtime/spec.ts';
import { edit, useDocument } from '../state/document.ts';
import { useResults } from '../state/results.ts';
import { ParamField } from './ParamField.tsx';

export function ControlsPanel(): ReactNode {
  const { description, controls, nodes } = useDocument((state) => state.document);
  const catalog = useResults((state) => state.catalog);
  return (
    <>
      {description && <p className="muted">{description}</p>}
      {controls.length === 0 && <p className="muted">This graph has no controls. Select a node to see its settings.</p>}
      {controls.map((control) => {
        const [target] = control.targets;
        const node = nodes.find(({ id }) => id === target.node);
        const spec = node && catalog.get(node.type);
        const param = spec && paramSpec(spec, target.param);
        return (
          param && (
            <ParamField
              key={control.name}
              node={node}
              name={target.param}
              spec={{ ...param, label: control.label }}
              onChange={(value, gesture) => edit((document) => setControl(document, control, value), gesture)}
            />
          )
        );
      })}
    </>
  );
}
