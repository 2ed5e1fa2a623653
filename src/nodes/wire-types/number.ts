import { type Port, portOf } from '../../graph-runtime/node-api/define.ts';
import { plainStorage, type WireType } from '../../graph-runtime/values/wire-type.ts';

export interface NumberPreview {
  type: 'number';
  value: number;
}

export const numberType: WireType<number, NumberPreview> = {
  id: 'number',
  colour: { light: 'var(--muted)', dark: 'var(--muted)' },
  shape: 'inset(25% 4% round 3px)',
  storage: plainStorage(),
  preview: (value) => ({ type: 'number', value }),
};

export function amount(label = 'Amount'): Port<number> {
  return portOf(numberType, label);
}
