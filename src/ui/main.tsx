import '@xyflow/react/dist/base.css';
import './styles/theme.css';
import './styles/shell.css';
import './styles/graph.css';
import './styles/panels.css';
import './styles/losses.css';
import './styles/models.css';
import './styles/editing.css';
import './styles/dialogs.css';
import './styles/study.css';
import './styles/start.css';
import './styles/texture.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { startEditor } from './actions/start.ts';
import { App } from './shell/App.tsx';
import { followTheme } from './shell/theme.ts';

followTheme();
createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
await startEditor();
