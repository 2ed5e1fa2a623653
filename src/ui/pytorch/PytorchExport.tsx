import type { ReactNode } from 'react';
import { Dialog } from '../widgets/Dialog.tsx';

export default function PytorchExport(): ReactNode {
  return <Dialog title="Export to PyTorch">{null}</Dialog>;
}
