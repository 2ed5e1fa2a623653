import type { ReactNode } from 'react';
import { Dialog } from '../widgets/Dialog.tsx';

export default function SavePreset(): ReactNode {
  return <Dialog title="Save as a preset">{null}</Dialog>;
}
