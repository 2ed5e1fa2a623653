import type { ReactNode } from 'react';
import { Dialog } from '../widgets/Dialog.tsx';

export default function SaveNode(): ReactNode {
  return <Dialog title="Save as a node">{null}</Dialog>;
}
