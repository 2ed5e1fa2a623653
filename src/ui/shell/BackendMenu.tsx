import * as Popover from '@radix-ui/react-popover';
import { Cpu } from 'lucide-react';
import type { ReactNode } from 'react';
import { restartEngine } from '../actions/engine.ts';
import { useResults } from '../state/results.ts';
import { useSettings } from '../state/settings.ts';
import type { BackendChoice } from '../worker/api.ts';

const CHOICES: Record<BackendChoice, string> = {
  auto: 'Automatic',
  wasm: 'WebAssembly (processor)',
  webgpu: 'WebGPU',
  webgl: 'WebGL',
};

function choose(backend: BackendChoice): void {
  useSettings.setState({ backend });
  void restartEngine(backend);
}

export function BackendMenu(): ReactNode {
  const backend = useResults((state) => state.backend);
  const settings = useSettings();
  return (
    <Popover.Root>
      <Popover.Trigger className="button quiet backend" title="Where the graph is computed">
        <Cpu /> {backend?.name ?? 'Starting…'}
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content className="menu settings" aria-label="Computing" align="end" sideOffset={6}>
          <label>
            Compute on
            <select value={settings.backend} onChange={({ target }) => choose(target.value as BackendChoice)}>
              {Object.entries(CHOICES).map(([choice, label]) => (
                <option key={choice} value={choice}>
                  {label}
                </option>
              ))}
            </select>
          </label>
          {backend?.remarks.map((remark) => (
            <p key={remark} className="muted">
              {remark}
            </p>
          ))}
          <label>
            Mirror for downloading weights
            <input
              type="url"
              placeholder="https://huggingface.co"
              value={settings.hub}
              onChange={({ target }) => useSettings.setState({ hub: target.value.trim() })}
            />
          </label>
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
