import { availableParallelism } from 'node:os';
import { Argument, Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { messageOf } from '../graph-runtime/errors.ts';
import { isBadInput } from './errors.ts';
import type { RunOptions } from './run.ts';
import { nodeHelpers } from './threads.ts';

const HELPER = 'helper.js';

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function fail(message: string): void {
  process.stderr.write(
    `texloom: ${message
      .replace(/^error: /, '')
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()}\n`,
  );
}

// Each command's code loads only when it is used, so that serving and --help start at once.
const program = new Command('texloom')
  .description('Texture synthesis on a node graph. With no command, serves the editor.')
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: fail })
  .enablePositionalOptions()
  .allowExcessArguments()
  .option('--port <n>', 'the port to serve on; 0 for any free one', wholeNumber(0, 65535))
  .option('--no-open', 'do not open a browser')
  .action(async (options: { port?: number; open: boolean }, command: Command) => {
    if (command.args.length > 0) command.error(`There is no command "${command.args[0]}". There are: run, list.`);
    await (await import('./serve.ts')).serve(options);
  });

program
  .command('run')
  .description('run a graph and write its outputs')
  .allowExcessArguments(false)
  .argument('<graph>', 'a preset, a document, or a PNG that carries one')
  .option('--input <node=file>', 'give an Image, Clip or Mask node a file', collect)
  .option('--set <name=value>', 'set a control, or a parameter as node.param', collect)
  .option('--out <dir>', 'where the pictures go', '.')
  .option('--weights <dir>', 'a folder with vgg19.safetensors and the like')
  .addOption(new Option('--cache <dir>', "where results are kept between runs (default: the user's cache folder)"))
  .option('--no-cache', 'keep nothing between runs')
  .option('--threads <n>', 'threads to compute on (default: all cores)', wholeNumber(1, 256))
  .option('--json', 'print what ran and what was written')
  .action(async (graph: string, options: RunOptions) => {
    // The other threads start while the nodes' code loads.
    const pool = await (await import('../ops/kernels/pool.ts')).loadKernels();
    const helpers = pool.growTo(
      options.threads ?? availableParallelism(),
      nodeHelpers(new URL(HELPER, import.meta.url)),
    );
    await (await import('./run.ts')).run(graph, options, helpers);
  });

program
  .command('list')
  .description('list the presets or the nodes')
  .allowExcessArguments(false)
  .addArgument(new Argument('<what>').choices(['presets', 'nodes']))
  .action(async (what: 'presets' | 'nodes') => (await import('./list.ts')).list(what));

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    fail(messageOf(error));
    process.exitCode = isBadInput(error) ? 2 : 1;
  }
}
