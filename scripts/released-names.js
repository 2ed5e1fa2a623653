// What users' documents, scripts and programs can name, as a list of facts about each subject.
// node scripts/released-names.js <checkout>: adds those of a built release to the fixture. It never removes one.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const FIXTURE = new URL('../test/fixtures/released-names.json', import.meta.url);

export function releasedNames() {
  return existsSync(FIXTURE) ? JSON.parse(readFileSync(FIXTURE, 'utf8')) : {};
}

const manifestOf = (checkout) => JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const captures = (text, pattern) => Array.from(text.matchAll(pattern), ([, capture]) => capture);

/** Each command's flags, arguments and their choices, read from its help. */
function commandNames(checkout) {
  const names = {};
  for (const [program, path] of Object.entries(manifestOf(checkout).bin)) {
    const call = (...words) => spawnSync(process.execPath, [join(checkout, path), ...words], { encoding: 'utf8' });
    const visit = (words) => {
      const help = call(...words, '--help').stdout;
      const section = (title) => help.split('\n\n').find((text) => text.startsWith(`${title}:`)) ?? '';
      const flags = captures(section('Options'), /^ {2}(-\S.*?)(?: {2}|$)/gm).flatMap((text) => text.split(', '));
      const operands = section('Usage').match(/<\w+>|\[(?!options|command)\w+\]/g) ?? [];
      // The help leaves out the choices of an argument that has no description, but a refusal lists them.
      const choices =
        operands.length > 0 && !section('Arguments')
          ? captures(call(...words, '?').stderr, /choices are (.*)\./g)
          : captures(section('Arguments'), /\(choices:\s+((?:"[^"]+",?\s*)+)/g);
      names[['command', program, ...words].join(' ')] = [
        ...flags.map((flag) => flag.replace(/<.*>/, '<value>')),
        ...operands.map((_, i) => `argument ${i + 1}`),
        ...(choices.join().match(/[\w-]+/g) ?? []),
      ];
      for (const command of captures(section('Commands'), /^ {2}(\w\S*)/gm)) visit([...words, command]);
    };
    visit([]);
  }
  return names;
}

/** It runs in a process of its own, because the package brings its own TensorFlow.js. */
const ASK_PACKAGE = `
  const api = await import('texloom');
  const names = { 'package values': Object.keys(api) };
  for (const name of api.presetNames()) names['preset ' + name] = (await api.loadGraph(name)).controls;
  console.log(JSON.stringify(names));`;

/** The package's entry points and values, its types with their members, and its presets with their controls. */
function packageNames(checkout) {
  const { exports } = manifestOf(checkout);
  const types = readFileSync(join(checkout, exports['.'].types), 'utf8');
  const names = {
    ...JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', ASK_PACKAGE], { cwd: checkout })),
    'package paths': Object.keys(exports),
    'package types': captures(types, /^export (?:type|interface) (\w+)/gm),
  };
  for (const [, name, body] of types.matchAll(/^export interface (\w+).*?\{$(.*?)^\}/gms))
    names[`interface ${name}`] = captures(body, /^ {4}(?:readonly )?(\w+)/gm);
  return names;
}

function portFacts(side, ports, suffix = '') {
  return Object.entries(ports).flatMap(([name, { type, also = [], kinds = [], optional }]) =>
    [type, ...also, ...kinds.map((kind) => `${type}/${kind}`), ...(optional ? ['optional'] : [])].map(
      (fact) => `${side} ${name}${suffix}: ${fact}`,
    ),
  );
}

function paramFacts(params, suffix = '') {
  return Object.entries(params).flatMap(([name, { kind, default: value, options = {} }]) => [
    // Axes take true and false, so a toggle may grow into them.
    ...(kind === 'axes' ? [kind, 'toggle'] : [kind]).map((fact) => `${name}${suffix}: ${fact}`),
    `${name}${suffix} = ${typeof value === 'string' ? value : JSON.stringify(value)}`,
    ...Object.keys(options).map((option) => `${name}${suffix} takes ${option}`),
  ]);
}

/** `#` stands for the number of a repeated input or parameter. */
function nodeNames(registry) {
  const factsOf = ({ inputs, outputs, params, rows }) => [
    ...portFacts('in', inputs),
    ...portFacts('in', rows?.inputs ?? {}, '#'),
    ...portFacts('out', outputs),
    ...paramFacts(params),
    ...paramFacts(rows?.params ?? {}, '#'),
  ];
  return Object.fromEntries([...registry].map(([id, node]) => [`node ${id}`, factsOf(node)]));
}

export function namesOf(checkout, registry) {
  return { ...commandNames(checkout), ...packageNames(checkout), ...nodeNames(registry) };
}

/** The package does not export its registry, and the build has shortened its name. */
async function builtRegistry(checkout) {
  const folder = join(checkout, 'dist/cli');
  for (const file of readdirSync(folder).filter((name) => /-[\w-]{8}\.js$/.test(name))) {
    const values = Object.values(await import(pathToFileURL(resolve(folder, file)).href));
    const registry = values.find((value) => value instanceof Map && value.get('output')?.inputs);
    if (registry) return registry;
  }
  throw new Error(`No module in ${folder} exports the registry.`);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const checkout = process.argv[2] ?? '.';
  const names = releasedNames();
  for (const [subject, facts] of Object.entries(namesOf(checkout, await builtRegistry(checkout))))
    names[subject] = [...new Set([...(names[subject] ?? []), ...facts])];
  const lines = Object.keys(names)
    .sort()
    .map((subject) => `${JSON.stringify(subject)}: ${JSON.stringify(names[subject])}`);
  writeFileSync(FIXTURE, `{\n${lines.join(',\n')}\n}\n`);
}
