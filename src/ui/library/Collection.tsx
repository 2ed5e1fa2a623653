import type { ReactNode } from 'react';
import { Dialog } from '../widgets/Dialog.tsx';

export default function Collection(): ReactNode {
  return <Dialog title="My collection">{null}</Dialog>;
}
