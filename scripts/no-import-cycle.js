// An ESLint rule. Unlike eslint-plugin-import's, it also counts imports of types.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const found = /\.tsx?$/.test(file) && existsSync(file) ? ts.preProcessFile(readFileSync(file, 'utf8')) : undefined;
    const names = (found?.importedFiles ?? []).map(({ fileName }) => fileName).filter((name) => name.startsWith('.'));
    imports.set(
      file,
      names.map((name) => resolve(dirname(file), name)),
    );
  }
  return imports.get(file);
}

/** The shortest chain of imports from one file to another, if there is one. */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains)
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  return chains.get(to);
}

export default {
  create: (context) => ({
    'ImportDeclaration, ExportNamedDeclaration[source], ExportAllDeclaration'({ source }) {
      const { filename, cwd } = context;
      const chain = source.value.startsWith('.') && chainBetween(resolve(dirname(filename), source.value), filename);
      if (chain)
        context.report({
          node: source,
          message: `Import cycle: ${chain.map((file) => relative(cwd, file)).join(' → ')}`,
        });
    },
  }),
};
