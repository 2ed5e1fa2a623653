import { ImagePlus, Workflow } from 'lucide-react';
import { lazy, type ReactNode } from 'react';
import { CommandPalette } from '../commands/CommandPalette.tsx';
import { Shortcuts } from '../commands/Shortcuts.tsx';
import { Documents } from '../documents/Documents.tsx';
import { WindowDialog } from '../photo/WindowDialog.tsx';
import { Presets } from '../presets/Presets.tsx';
import { Share } from '../sharing/Share.tsx';
import { Storage } from '../storage/Storage.tsx';
import { Dialog } from '../widgets/Dialog.tsx';
import { closeDialog, type DialogName, useWorkspace } from './workspace.ts';

const Lessons = lazy(() => import('../lessons/Lessons.tsx'));
const History = lazy(() => import('../history/History.tsx'));
const Trials = lazy(() => import('../trials/Trials.tsx'));
const LeaveOneOut = lazy(() => import('../trials/LeaveOneOut.tsx'));
const SavePreset = lazy(() => import('../presets/SavePreset.tsx'));
const SaveNode = lazy(() => import('../library/SaveNode.tsx'));
const Collection = lazy(() => import('../library/Collection.tsx'));
const PytorchExport = lazy(() => import('../pytorch/PytorchExport.tsx'));

const DIALOGS: Record<DialogName, ReactNode> = {
  presets: <Presets />,
  documents: <Documents />,
  share: <Share />,
  storage: <Storage />,
  shortcuts: <Shortcuts />,
  commands: <CommandPalette />,
  lessons: <Lessons />,
  history: <History />,
  trials: <Trials />,
  leaveOneOut: <LeaveOneOut />,
  savePreset: <SavePreset />,
  saveNode: <SaveNode />,
  collection: <Collection />,
  pytorch: <PytorchExport />,
};

export default function Dialogs(): ReactNode {
  const name = useWorkspace((state) => state.dialog);
  const pngChoice = useWorkspace((state) => state.pngChoice);
  const question = useWorkspace((state) => state.windowQuestion);
  if (question) return <WindowDialog key={question.photo.asset.hash + question.maxSize} {...question} />;
  if (!pngChoice) return name && DIALOGS[name];
  const choosing = (choice: () => void) => (): void => {
    closeDialog();
    choice();
  };
  return (
    <Dialog title="A picture with a graph">
      <p>{pngChoice.name} carries the graph that made it.</p>
      <div className="actions">
        <button className="button" onClick={choosing(pngChoice.openGraph)}>
          <Workflow /> Open the graph
        </button>
        <button className="button" onClick={choosing(pngChoice.usePicture)}>
          <ImagePlus /> Use the picture
        </button>
      </div>
    </Dialog>
  );
}
