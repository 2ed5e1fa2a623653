// Lays out the exported file: its docstring, the modules, `synthesize` and `main`.
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { Draft, PictureInput } from './draft.ts';
import { sectionHeading } from './library.ts';
import { nodeLabel } from './node-comment.ts';
import { call, comment, indent, joinedStrings, LINE_LENGTH, literal, wrapCode, wrapWords } from './python-text.ts';
import { bodyOf } from './scope.ts';
import { type LossModule, MODULE_NAME, type Stages } from './stages.ts';

export const SCRIPT_NAME = 'texture_loss.py';

function flagOf(name: string): string {
  return `--${name.replaceAll('_', '-')}`;
}

/** The exemplar comes first. */
function picturesOf(draft: Draft, among?: string[]): PictureInput[] {
  return [...draft.pictures.values()]
    .filter(({ name }) => among?.includes(name) ?? true)
    .sort((a, b) => Number(b.name === 'exemplar') - Number(a.name === 'exemplar'));
}

function parameters(draft: Draft, { tile, size }: Stages, among?: string[]): string[] {
  return [
    ...picturesOf(draft, among).map(({ name }) => `${name}=None`),
    '*',
    'weights=None',
    `tile=${literal(tile)}`,
    `width=${literal(size.width ?? null)}`,
    `height=${literal(size.height ?? null)}`,
    `seed=${draft.inputs.bindings.defaults.seed}`,
  ];
}

function moduleParameters(draft: Draft, stages: Stages, { pictures, zooms }: LossModule): string[] {
  return [...parameters(draft, stages, pictures), ...(zooms ? ['zoom=1'] : [])];
}

/** The command that repeats the graph's run. */
export function commandOf(draft: Draft, { size: { width, height }, steps }: Stages): string {
  const photos = picturesOf(draft).filter(({ reading }) => reading);
  return [
    `python ${SCRIPT_NAME}`,
    ...photos.map(({ name }) => `${flagOf(name)} ${name === 'exemplar' ? 'photo' : name}.jpg`),
    ...(width === undefined ? [] : [`--size ${width === height ? width : `${width}x${height}`}`]),
    `--steps ${steps.get('steps')} --out texture.png`,
    ...(draft.models.size > 0 ? ['--weights weights'] : []),
  ].join(' ');
}

/** It holds no text from the document: only identifiers made of it. */
function docstring(draft: Draft, stages: Stages): string {
  const module = stages.modules[stages.modules.length - 1];
  const pictures = picturesOf(draft, module.pictures);
  const files = [...draft.models].map((model) => `${model}.safetensors`).join(' and ');
  const entries = [
    ...pictures.map(({ name, stored, reading }) => [
      name,
      `${reading ? 'A picture' : 'A mask'} as a [1, ${reading ? 3 : 1}, H, W] tensor in 0..1, of any size, used as it is. ${stored ? `None reads ${name}.npy beside this file, which holds the graph's own.` : "None uses the graph's shape."}`,
    ]),
    [
      'weights',
      files
        ? `The folder with ${files}. None looks where "texloom weights download" puts them.`
        : 'Not used: this loss needs no weights.',
    ],
    ['tile', 'Along which axes the candidate tiles: True, False, "x" or "y". Filters wrap around those.'],
    [
      'width, height, seed',
      'For nodes that follow the size or the seed of the result. The candidate may have any size that the losses can compare.',
    ],
    ...(module.zooms ? [['zoom', 'Shrinks the pictures by this factor, for a coarse level of a pyramid.']] : []),
  ];
  const described = entries.map(([name, text]) => `${name}\n${indent(wrapWords(text, 96).join('\n'))}`);
  const given = [
    ...pictures.filter(({ reading }) => reading).map(({ name }) => name),
    ...(files ? ['weights="weights"'] : []),
  ];
  return `"""A texture loss in PyTorch, exported from Texloom. It needs torch, numpy and Pillow.

As a script it optimizes pixels, on a GPU if there is one (--help lists all flags):

    ${commandOf(draft, stages)}

As a module:

    from texture_loss import ${MODULE_NAME}

    loss = ${MODULE_NAME}(${given.join(', ')}).to(device)
    terms = loss(candidate, step=0)
    sum(terms.values()).backward()

${wrapCode(`${MODULE_NAME}(${moduleParameters(draft, stages, module).join(', ')})`, LINE_LENGTH)}

${indent(described.join('\n'))}

The constructor does the work on the exemplar's side, once, on the CPU. The call takes the candidate as an
[N, ${module.maps ? 'C' : 3}, H, W] tensor of ${module.maps ? "a material's channels" : 'sRGB values'} in 0..1, and returns a dict of named scalars whose sum is the loss: weighted,
averaged over the batch, and without muted terms. Random terms draw from their seed and \`step\`, as in Texloom.
"""`;
}

/** The document's own words. */
function notesOf(document: GraphDocument): string {
  const notes = [document, ...(document.groups ?? [])].flatMap(({ annotations = [] }) => annotations);
  const texts = [`Graph: ${document.title}`, document.description, ...notes.map(({ text }) => text && `Note: ${text}`)];
  return comment(texts.filter(Boolean).join('\n\n'));
}

function classOf(draft: Draft, stages: Stages, module: LossModule): string {
  const header = `def __init__(self, ${moduleParameters(draft, stages, module).join(', ')}):`;
  const summary =
    module.name === MODULE_NAME ? 'See the top of this file.' : `An earlier stage's loss, used as ${MODULE_NAME} is.`;
  return `${comment(`The loss of ${nodeLabel(module.step)}.`)}
class ${module.name}(LossModule):
    """${summary}"""

${indent(wrapCode(header, LINE_LENGTH - 4))}
${bodyOf([{ comment: '', code: 'super().__init__()' }, ...module.constants], 2)}

    def forward(self, candidate, step=0):
${bodyOf(module.forward, 2)}`;
}

function synthesizeOf(draft: Draft, stages: Stages): string {
  const steps = [...stages.steps].map(([name, count]) => `${name}=${count}`);
  return `${wrapCode(`def synthesize(${[...parameters(draft, stages), ...steps, 'device="cpu"'].join(', ')}):`, LINE_LENGTH)}
    """Runs the graph, and returns the result as a [1, ${stages.modules.at(-1)?.maps ? 'C' : 3}, H, W] tensor."""
${bodyOf(stages.statements, 1)}`;
}

function mainOf(draft: Draft, { size, steps, tile, modules }: Stages): string {
  const pictures = picturesOf(draft);
  const maps = modules.at(-1)?.maps;
  const flag = (name: string, keywords: Record<string, string>): string =>
    call('parser.add_argument', [literal(flagOf(name))], keywords);
  const counted = (name: string, value: number, help: string): string =>
    flag(name, {
      type: 'whole_number',
      default: literal(value),
      metavar: '"N"',
      help: literal(`${help} (default: ${value})`),
    });
  const sizeName = (name: string): string =>
    name === 'exemplar' ? 'exemplar_size' : draft.names.of(`${name}:size`, `${name}_size`);
  const pictureFlags = pictures.flatMap(({ name, reading, stored }) => [
    flag(name, {
      metavar: '"FILE"',
      help: literal(`a ${reading ? 'picture' : 'mask'} (default: ${stored ? `${name}.npy` : "the graph's shape"})`),
    }),
    ...(reading ? [counted(sizeName(name), reading.maxSize, 'a larger file is scaled down to this')] : []),
  ]);
  const loaded = ({ name, reading }: PictureInput): string =>
    reading
      ? call('load_picture', [`args.${name}`, `args.${sizeName(name)}`], {
          window: reading.window.length > 0 ? literal(reading.window) : undefined,
          fill_clear: reading.fillClear ? undefined : 'False',
        })
      : `load_mask(args.${name})`;
  const hasExemplar = draft.pictures.has('exemplar');
  const noExemplar = maps ? 'The material was stored at export' : 'This loss has no exemplar';
  const lines = [
    call('parser = command_parser', [], {
      size: `(${literal(size.width ?? null)}, ${literal(size.height ?? null)})`,
      tile: literal(tile),
      seed: literal(draft.inputs.bindings.defaults.seed),
    }),
    ...(hasExemplar
      ? []
      : [flag('exemplar', { metavar: '"FILE"', help: literal(`not used: ${noExemplar.toLowerCase()}`) })]),
    ...pictureFlags,
    ...[...steps].map(([name, count]) =>
      counted(name, count, `evaluations of ${name === 'steps' ? 'the' : "an earlier stage's"} loss`),
    ),
    'args = parser.parse_args()',
    call('check_output', ['args.out', ...pictures.map(({ name }) => `args.${name}`)]),
    ...(hasExemplar ? [] : ['if args.exemplar:', `    say("${noExemplar}, so --exemplar is not used.")`]),
    ...(draft.departures.size > 0 ? ['for departure in DEPARTURES:', '    say(departure)'] : []),
    call('pixels = synthesize', [], {
      ...Object.fromEntries(pictures.map((picture) => [picture.name, loaded(picture)])),
      weights: 'args.weights',
      tile: 'args.tile',
      width: 'args.size[0]',
      height: 'args.size[1]',
      seed: 'args.seed',
      ...Object.fromEntries([...steps.keys()].map((name) => [name, `args.${name}`])),
      device: 'choose_device(args.device)',
    }),
    maps ? call('save_maps', ['pixels', 'args.out', maps]) : 'save_picture(pixels, args.out)',
    'print(args.out)',
  ];
  return `def main():
${bodyOf([{ comment: '', code: lines.join('\n') }], 1)}


if __name__ == "__main__":
    run_command(main)`;
}

function departuresOf({ departures }: Draft): string[] {
  const entry = (text: string): string => `${joinedStrings(literal(text).slice(1, -1), LINE_LENGTH - 7)},`;
  if (departures.size === 0) return [];
  return [
    `# Where this file departs from Texloom.\nDEPARTURES = [\n${indent([...departures].map(entry).join('\n'))}\n]`,
  ];
}

export function scriptOf(document: GraphDocument, draft: Draft, stages: Stages): string {
  const classes = stages.modules.map((module) => classOf(draft, stages, module));
  const run = [synthesizeOf(draft, stages), mainOf(draft, stages)];
  const { imports, loss, script } = draft.library.neededBy([...classes, ...run].join('\n'));
  // Python takes a comment for the file's encoding only on the first two lines, and those are the docstring's.
  const head = [docstring(draft, stages), notesOf(document), imports, ...departuresOf(draft)].join('\n\n');
  const parts = [head, loss, sectionHeading('The loss'), ...classes, script, sectionHeading("The graph's run"), ...run];
  return `${parts.join('\n\n\n')}\n`;
}
