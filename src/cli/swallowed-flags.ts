// Without a `--` before them, `npm run` keeps a script's flags for itself and passes on only their values. PowerShell
// drops that `--` with npm before 10.9.3. npm leaves each flag in the environment, as npm_config_NAME.
import type { Command } from 'commander';
import { name as packageName } from '../../package.json';

/** The scripts of a checkout that start the command line. */
const SCRIPTS = new Set(['texloom', 'start']);
/** npm always sets these, so they say nothing of what was typed. */
const ALWAYS_SET = new Set(['cache', 'version']);
/** These may also be the user's own settings for npm or node-gyp. */
const SHARED = new Set(['json', 'jobs']);

/** The flags of `program` and its commands that npm took. `words` are those that it passed on. */
export function swallowedFlags(program: Command, words: string[], env: NodeJS.ProcessEnv): string[] {
  if (env.npm_package_name !== packageName || !SCRIPTS.has(env.npm_lifecycle_event ?? '')) return [];
  const anyArrived = words.some((word) => word.startsWith('--'));
  const command = program.commands.find((other) => other.name() === words[0]) ?? program;
  return command.options.flatMap(({ long = '' }) => {
    const name = long.replace(/^--(no-)?/, '');
    const value = env[`npm_config_${name.replaceAll('-', '_')}`];
    if (value === undefined || ALWAYS_SET.has(name)) return [];
    return SHARED.has(name) && (anyArrived || value !== 'true') ? [] : [long];
  });
}
