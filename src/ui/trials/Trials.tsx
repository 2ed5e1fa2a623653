import type { ReactNode } from 'react';
import { Dialog } from '../widgets/Dialog.tsx';

export default function Trials(): ReactNode {
  return <Dialog title="Try on all samples">{null}</Dialog>;
}
