// The top-level definitions that an exported file may hold, of which it gets those that it uses.
import { InputError } from '../../ops/errors.ts';
import { RESERVED } from './names.ts';
import { codeOnly, dedent, namesIn } from './python-text.ts';

/** The files of `library/`, in the order in which they appear in a script, with the heading of each. */
const SECTIONS = {
  values: 'Values',
  random: 'Random numbers',
  resampling: 'Padding, filtering and resizing',
  maps: 'Images with several maps',
  colour: 'Colour',
  statistics: 'Statistics',
  fourier: 'Spectra and correlations',
  pyramids: 'Pyramids',
  steerable: 'The steerable pyramid',
  'portilla-simoncelli': "Portilla and Simoncelli's statistics",
  'patch-match': 'PatchMatch',
  weights: 'Weight files',
  networks: 'Networks',
  sources: 'Noise and stand-ins',
  files: 'Picture files',
  optimizers: 'Optimizers',
  command: 'The command',
};
const NODES_HEADING = "The graph's nodes";

const FILES = import.meta.glob<string>('./library/*.py', { query: '?raw', import: 'default', eager: true });

/** The statement that each module's name needs, in two groups. */
const IMPORTS: Record<string, string>[] = [
  {
    ...Object.fromEntries(
      ['argparse', 'functools', 'io', 'json', 'math', 'os', 'sys', 'time'].map((name) => [name, `import ${name}`]),
    ),
    namedtuple: 'from collections import namedtuple',
    Path: 'from pathlib import Path',
  },
  {
    np: 'import numpy as np',
    PIL: 'import PIL.Image\nimport PIL.ImageOps',
    torch: 'import torch',
    F: 'import torch.nn.functional as F',
    nn: 'from torch import nn',
  },
];

const MODULES = IMPORTS.flatMap((group) => Object.keys(group));

interface Definition {
  name: string;
  source: string;
  heading: string;
}

/** Splits source at its top-level functions, classes and assignments. Comments and decorators go with what follows them. */
function definitionsIn(source: string, heading: string): Definition[] {
  const starts = [...codeOnly(source).matchAll(/^(?:[#@].*\n)*(?:(?:def|class) (\w+)|(\w+) = )/gm)];
  return starts.map(({ index, 1: declared, 2: assigned }, i) => ({
    name: declared || assigned,
    source: source.slice(i === 0 ? 0 : index, starts.at(i + 1)?.index).trim(),
    heading,
  }));
}

const BUILT_IN = Object.entries(SECTIONS).flatMap(([file, heading]) =>
  // A checkout on Windows may have other line ends.
  definitionsIn(FILES[`./library/${file}.py`].replaceAll('\r\n', '\n'), heading),
);

export function sectionHeading(title: string): string {
  return `# ---- ${title} `.padEnd(100, '-');
}

export class Library {
  private readonly definitions = new Map(BUILT_IN.map((definition) => [definition.name, definition]));

  get names(): string[] {
    return [...this.definitions.keys(), ...MODULES];
  }

  /** Gives the name of the last definition. */
  define(source: string): string {
    const added = definitionsIn(dedent(source), NODES_HEADING);
    if (added.length === 0) throw new InputError('Its PyTorch form defines no function or class.');
    for (const definition of added) {
      const isTaken = [...RESERVED, ...MODULES].includes(definition.name);
      if (isTaken || (this.definitions.get(definition.name) ?? definition).source !== definition.source)
        throw new InputError(`Its PyTorch form defines "${definition.name}", which the script has already. Rename it.`);
      this.definitions.set(definition.name, definition);
    }
    return added[added.length - 1].name;
  }

  /** What `code` needs: the imports, the helpers of the loss, and those of the script around it. */
  neededBy(code: string): { imports: string; loss: string; script: string } {
    const used = namesIn(code);
    for (const name of used) for (const other of namesIn(this.definitions.get(name)?.source ?? '')) used.add(other);
    const section = (heading: string): string[] => {
      const sources = [...this.definitions.values()]
        .filter((definition) => definition.heading === heading && used.has(definition.name))
        .map(({ source }) => source);
      return sources.length > 0 ? [sectionHeading(heading), ...sources] : [];
    };
    const headings = Object.values(SECTIONS);
    const split = headings.indexOf(SECTIONS.optimizers);
    const importsOf = (group: Record<string, string>): string[] =>
      Object.entries(group).flatMap(([name, statement]) => (used.has(name) ? statement : []));
    return {
      imports: IMPORTS.map((group) => importsOf(group).join('\n')).join('\n\n'),
      loss: [...headings.slice(0, split), NODES_HEADING].flatMap(section).join('\n\n\n'),
      script: headings.slice(split).flatMap(section).join('\n\n\n'),
    };
  }
}
