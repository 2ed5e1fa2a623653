import type { ReactNode } from 'react';
import { Dialog } from '../widgets/Dialog.tsx';

export default function History(): ReactNode {
  return <Dialog title="History">{null}</Dialog>;
}
