import type { ReactNode } from 'react';
import { controlValue } from '../../graph-runtime/document/controls.ts';
import { setControl } from '../../graph-runtime/document/edit.ts';
import type { Control } from '../../graph-runtime/document/schema.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { ControlField } from '../inspector/ControlsPanel.tsx';
import { makesMaterial } from './texture-graph.ts';

const SIZES = [512, 1024, 2048, 4096, 8192];

function SizeControl({ control }: { control: Control }): ReactNode {
  const value = useScope(({ graph }) => controlValue(graph.nodes, control));
  return (
    <div className="texture-size">
      <ControlField control={control} compact />
      <div className="segmented" role="group" aria-label="Usual sizes">
        {SIZES.map((size) => (
          <button
            key={size}
            aria-pressed={value === size}
            onClick={() => value !== size && edit((graph) => setControl(graph, control, size))}
          >
            {size}
          </button>
        ))}
      </div>
    </div>
  );
}

export function TextureControls(): ReactNode {
  const { graph } = useScope();
  // The download buttons choose the engine.
  const shown = graph.controls.filter(({ name }) => name !== 'engine' || !makesMaterial(graph));
  return shown.map((control) =>
    control.name === 'size' ? (
      <SizeControl key={control.name} control={control} />
    ) : (
      <ControlField key={control.name} control={control} />
    ),
  );
}
