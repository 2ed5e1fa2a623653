// The order of the style sheets matters: of two equally specific rules, the later wins.
import '@xyflow/react/dist/base.css';
import './shell/theme.css';
import './shell/shell.css';
import './graph/graph.css';
import './viewer/viewer.css';
import './inspector/inspector.css';
import './solvers/solvers.css';
import './widgets/widgets.css';
import './commands/commands.css';
import './presets/presets.css';
import './documents/documents.css';
import './storage/storage.css';
import './lessons/lessons.css';
import './study/study.css';
import './start/start.css';
import './texture/texture.css';
import './photo/photo.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './shell/App.tsx';
import { startEditor } from './shell/start-editor.ts';
import { syncTheme } from './shell/theme.ts';

syncTheme();
createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
await startEditor();
