import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import noImportCycle from './scripts/no-import-cycle.js';

const ASSEMBLY = 'src/ops/kernels/assembly/**';

function forbid(files, patterns, ignores = []) {
  return { files, ignores, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

const layers = (...names) => ({
  regex: `^(\\.\\./)+(${names.join('|')})/`,
  message: 'Imports point one way: ui and cli → nodes → graph-runtime and ops.',
});
const platform = { regex: '^(node:|react|sharp$)', message: 'This layer runs in Node and in a worker alike.' };

export default defineConfig(
  globalIgnores(['dist', 'out', 'src/ops/kernels/generated']),
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' },
  },
  { files: ['**/*.{ts,tsx}'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: [ASSEMBLY],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-import-cycle': noImportCycle } } },
    rules: {
      'local/no-import-cycle': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: 'Identifier[name=/^(innerHTML|outerHTML)$/], JSXIdentifier[name="dangerouslySetInnerHTML"]',
          message: 'Text stays text.',
        },
        {
          selector: 'VariableDeclarator[id.type="ArrayPattern"] > ArrayExpression.init:not(:has(> SpreadElement))',
          message: 'Declare one thing per statement.',
        },
      ],
    },
  },
  {
    files: [ASSEMBLY],
    rules: { eqeqeq: 'off', '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  { files: ['src/ui/**'], extends: [reactHooks.configs.flat.recommended] },
  forbid(['src/ops/**'], [layers('graph-runtime', 'nodes', 'ui', 'cli'), platform]),
  forbid(['src/graph-runtime/**'], [layers('ops', 'nodes', 'ui', 'cli'), platform]),
  forbid(['src/nodes/**'], [layers('ui', 'cli'), platform]),
  forbid(['src/cli/**'], [layers('ui')]),
  forbid(['src/ui/**'], [layers('cli')]),
  forbid(
    ['src/ui/**'],
    [layers('cli'), { regex: '^@tensorflow/', message: 'Only the worker computes.' }],
    ['src/ui/worker/**'],
  ),
  {
    files: ['src/{ops,graph-runtime,nodes}/**'],
    rules: { 'no-restricted-globals': ['error', 'window', 'document', 'navigator', 'process'] },
  },
);
