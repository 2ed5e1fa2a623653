import { Argument, Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { suggest } from '../graph-runtime/document/errors.ts';
import { messageOf } from '../graph-runtime/node-api/errors.ts';
import type { BatchOptions, WorkerOptions } from './batch/batch.ts';
import { isBadInput } from './errors.ts';
import type { ExportOptions } from './export.ts';
import { say } from './progress.ts';
import type { RunOptions } from './run.ts';
import { swallowedFlags } from './swallowed-flags.ts';
import type { WeightOptions } from './weights.ts';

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
  say(`texloom: ${message.replace(/^error: /, '')}`);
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
    const [word] = command.args;
    if (word !== undefined)
      command.error(
        `There is no command "${word}".${suggest(
          word,
          command.commands.map((other) => other.name()),
        )}`,
      );
    await (await import('./serve.ts')).serve(options);
  });

/** A command that computes. */
function computing(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .allowExcessArguments(false)
    .option('--weights <dir>', 'a folder with vgg19.safetensors and the like (default: that of "texloom weights")')
    .addOption(new Option('--cache <dir>', "where results are kept between runs (default: the user's cache folder)"))
    .option('--no-cache', 'keep nothing between runs');
}

const GRAPH = 'a preset, a document, a PNG that carries one, a link, or ZIP:NAME for a preset of a collection';
const SET = ['--set <name=value>', 'set a control, or a parameter as node.param', collect] as const;
const INPUT = [
  '--input <node=path>',
  'give a node a file, or a set of maps as a folder, a zip or several files',
  collect,
] as const;
const THREADS = ['--threads <n>', 'threads to compute on (default: all cores)', wholeNumber(1, 256)] as const;
const NO_GRAPH = ['--no-graph', 'write plain PNGs, without the graph and its photos'] as const;
const JOBS = ['--jobs <n>', 'jobs to compute at once (default: one for each core)', wholeNumber(1, 256)] as const;

computing('run', 'run a graph and write its outputs')
  .argument('<graph>', GRAPH)
  .option(...INPUT)
  .option(...SET)
  .option('--out <dir>', 'where the pictures go', '.')
  .option(...NO_GRAPH)
  .option(...THREADS)
  .option('--json', 'print what ran and what was written')
  .action(async (graph: string, options: RunOptions) => {
    // The other threads start while the nodes' code loads.
    const [threads, pool] = await Promise.all([import('./threads.ts'), import('../ops/kernels/pool.ts')]);
    await pool.loadKernels();
    const helpers = threads.startThreads(options.threads, import.meta.url);
    await (await import('./run.ts')).run(graph, options, helpers);
  });

computing('export', "write a graph's loss as a PyTorch module and script")
  .argument('<graph>', GRAPH)
  .addOption(new Option('--to <framework>', 'what to write it for').choices(['pytorch']).default('pytorch'))
  .option(...INPUT)
  .option(...SET)
  .option('--solver <node>', 'whose loss to write, if the graph has several solvers')
  .option('--out <dir>', 'where texture_loss.py and its pictures go', '.')
  .option(...THREADS)
  .action(async (graph: string, options: ExportOptions) => {
    await (await import('./threads.ts')).startThreads(options.threads, import.meta.url);
    await (await import('./export.ts')).exportGraph(graph, options);
  });

computing('batch', 'run a graph on folders of images or of sets of maps, and on grids of values')
  .argument('<graph>', GRAPH)
  .option(
    '--input <node=path>',
    'give a node each file or set of maps (subfolder, zip) of a folder in turn, or one',
    collect,
  )
  .option(
    '--grid <name=values>',
    'try each value of a control or parameter, such as seed=1..4 or size=128,256',
    collect,
  )
  .option(...SET)
  .option('--out <dir>', 'where the jobs, the manifest and the contact sheet go', 'batch')
  .option(...NO_GRAPH)
  .option(...JOBS)
  .option('--queue <address>', 'hand the jobs to workers through Redis, as redis://host:port')
  .action(async (graph: string, options: BatchOptions) => (await import('./batch/batch.ts')).batch(graph, options));

computing('worker', "compute the jobs of batches' queues")
  .requiredOption('--queue <address>', 'of Redis, as redis://host:port')
  .option(...JOBS)
  .action(async (options: WorkerOptions & { queue: string }) => (await import('./batch/batch.ts')).worker(options));

program
  .command('weights')
  .description("list the networks' weights, or download one's")
  .allowExcessArguments(false)
  .addArgument(new Argument('[action]').choices(['list', 'download']).default('list'))
  .argument('[model]', 'vgg19, vgg16 or googlenet')
  .option('--weights <dir>', "the folder (default: in the user's cache folder)")
  .option('--hub <address>', 'a mirror of the hub (default: HF_ENDPOINT, if that is set)')
  .action(async (action: string, model: string | undefined, options: WeightOptions, command: Command) => {
    const weights = await import('./weights.ts');
    if (action === 'list') return weights.listWeights(options);
    return weights.download(model ?? command.error('Say which to download: vgg19, vgg16 or googlenet.'), options);
  });

program
  .command('list')
  .description('list the presets or the nodes')
  .allowExcessArguments(false)
  .addArgument(new Argument('<what>').choices(['presets', 'nodes']))
  .argument('[zip]', 'a collection, to list its own')
  .action(async (what: 'presets' | 'nodes', zip?: string) => (await import('./list.ts')).list(what, zip));

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => undefined);

try {
  const swallowed = swallowedFlags(program, process.argv.slice(2), process.env);
  if (swallowed.length > 0)
    program.error(
      `npm kept ${swallowed.join(', ')} for itself, since no "--" reached it; PowerShell can drop that. Give the same arguments to: node scripts/texloom.js`,
    );
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    fail(messageOf(error));
    process.exitCode = isBadInput(error) ? 2 : 1;
  }
}
