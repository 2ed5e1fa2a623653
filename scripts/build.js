// node scripts/build.js app|cli|harness|fuzz
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'vite';

/**
 * A self-contained Node program. Everything is bundled but sharp, which is native, open, which ships a script, and
 * node-fetch, which TensorFlow.js requires only to download models.
 */
function nodeProgram(outDir, input, minify = false) {
  return {
    configFile: false,
    ssr: { noExternal: true, external: ['sharp', 'open', 'node-fetch'], resolve: { mainFields: ['module', 'main'] } },
    build: {
      ssr: true,
      outDir,
      target: 'node20',
      minify,
      rolldownOptions: {
        input: { ...input, helper: 'src/cli/helper.ts' },
        output: {
          chunkFileNames: '[name]-[hash].js',
          postBanner: ({ name }) => (name === 'texloom' ? '#!/usr/bin/env node' : ''),
        },
      },
    },
  };
}

const TARGETS = {
  app: [{}],
  cli: [
    nodeProgram(
      'dist/cli',
      { texloom: 'src/cli/main.ts', job: 'src/cli/batch/job-process.ts', api: 'src/cli/api.ts' },
      true,
    ),
  ],
  fuzz: [nodeProgram('dist/fuzz', { fuzz: 'scripts/fuzz.js' })],
  // What the benchmarks and the GPU tests run, once for Node and once for a browser.
  harness: [
    nodeProgram('dist/harness/node', { main: 'bench/harness/node.js' }),
    {
      configFile: false,
      root: 'bench/harness',
      base: './',
      worker: { format: 'es' },
      build: { outDir: '../../dist/harness/browser', emptyOutDir: true, minify: false, chunkSizeWarningLimit: 5000 },
    },
  ],
};

for (const config of TARGETS[process.argv[2]]) await build({ logLevel: 'warn', ...config });
if (process.argv[2] === 'cli') {
  const { default: ts } = await import('typescript');
  // The package has one file of types, so the lines that join the two sources are left out.
  const declarations = ['api', 'api-types'].map(
    (name) => ts.transpileDeclaration(readFileSync(`src/cli/${name}.ts`, 'utf8'), {}).outputText,
  );
  writeFileSync('dist/cli/api.d.ts', declarations.join('').replace(/^.* from '\.\/api-types\.ts';\r?\n/gm, ''));
}
