// docs/nodes.md, from the declarations.
import { expectation, type ParamSpec } from '../src/graph-runtime/node-api/params.ts';
import type { NodeSpec, PortSpec } from '../src/graph-runtime/node-api/spec.ts';

const INTRODUCTION = `# Nodes

Written by \`npm run docs\` from the nodes' declarations. Ids, ports and parameters are the names that documents and
\`--set\` use. A name that ends in _n_ repeats: \`term1\`, \`term2\` and so on. A differentiable node may stand between
Candidate and a solver.`;

function ports(all: Record<string, PortSpec>, ending = ''): string[] {
  return Object.entries(all).map(
    ([name, { type, optional }]) => `\`${name}\`${ending} (${type}${optional ? ', optional' : ''})`,
  );
}

function paramRows(all: Record<string, ParamSpec>, ending = ''): string[] {
  return Object.entries(all).map(([name, spec]) => {
    const cells = [`\`${name}\`${ending}`, expectation(spec), `\`${JSON.stringify(spec.default)}\``, spec.help];
    return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  });
}

function section({ id, title, summary, help, formula, source, departures, rows, ...spec }: NodeSpec): string {
  const inputs = [...ports(spec.inputs), ...ports(rows?.inputs ?? {}, '_n_')];
  const params = [...paramRows(spec.params), ...paramRows(rows?.params ?? {}, '_n_')];
  return [
    `### ${title} (\`${id}\`)`,
    [summary, help].filter(Boolean).join(' '),
    formula && `\`\`\`math\n${formula}\n\`\`\``,
    source &&
      [`${source.authors} (${source.year})${source.title ? `, _${source.title}_` : ''}.`, departures]
        .filter(Boolean)
        .join(' '),
    `In: ${inputs.join(', ') || 'nothing'}. Out: ${ports(spec.outputs).join(', ')}.${spec.differentiable ? ' Differentiable.' : ''}`,
    params.length > 0 &&
      ['| Parameter | Takes | Default | Effect |', '| --- | --- | --- | --- |', ...params].join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function nodeReference(specs: NodeSpec[]): string {
  const categories = [...new Set(specs.map(({ category }) => category))];
  const parts = categories.flatMap((name) => [
    `## ${name}`,
    ...specs.filter(({ category }) => category === name).map(section),
  ]);
  return `${[INTRODUCTION, ...parts].join('\n\n')}\n`;
}
