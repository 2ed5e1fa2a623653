import type { ReactNode } from 'react';
import { Dialog } from '../widgets/Dialog.tsx';

export default function LeaveOneOut(): ReactNode {
  return <Dialog title="Leave one out">{null}</Dialog>;
}
