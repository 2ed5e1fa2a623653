// The command line, in a checkout: builds what it needs first.
import { ready } from './ready.js';

await ready(['run', 'list', 'batch', 'worker', 'weights'].includes(process.argv[2]) ? ['cli'] : ['app', 'cli']);
// npm runs scripts in the package's folder; paths on the command line are meant from where it was typed.
if (process.env.npm_lifecycle_event === 'texloom') process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/cli/texloom.js');
