// Values as people type them, for a control or for `node.parameter`.
import { expectation, type ParamSpec, parseParam } from '../node-api/params.ts';
import { type Catalog, paramSpec, paramValues } from '../node-api/spec.ts';
import { controlSpec, type Setting, settingOf } from './controls.ts';
import { DocumentError, suggest } from './errors.ts';
import type { Control, Graph } from './schema.ts';

/** What a control's name, or `node.parameter`, stands for. */
export function targetsOf(
  graph: Graph,
  name: string,
  catalog: Catalog,
): (Control['targets'][number] & { spec: ParamSpec })[] {
  const [node, param] = name.split('.');
  const targets = name.includes('.')
    ? [{ node, param }]
    : graph.controls.find((control) => control.name === name)?.targets;
  if (!targets)
    throw new DocumentError(
      `There is no control "${name}".${suggest(
        name,
        graph.controls.map((control) => control.name),
      )}`,
    );
  return targets.map((target) => {
    const found = graph.nodes.find(({ id }) => id === target.node);
    if (!found)
      throw new DocumentError(
        `There is no node "${target.node}".${suggest(
          target.node,
          graph.nodes.map(({ id }) => id),
        )}`,
      );
    const declared = catalog.get(found.type);
    if (!declared) throw new DocumentError(`The node "${target.node}" is of the unknown type "${found.type}".`);
    const spec = paramSpec(declared, target.param);
    if (spec) return { ...target, spec: controlSpec(targets, spec) };
    throw new DocumentError(
      `The node "${target.node}" has no parameter "${target.param}".${suggest(target.param, Object.keys(paramValues(declared, found)))}`,
    );
  });
}

/** What each of the targets of `name` gets of a value as a person types it. */
export function parseSettings(name: string, targets: ReturnType<typeof targetsOf>, text: string): Setting[] {
  return targets.map((target) => {
    const value = parseParam(target.spec, text);
    if (value === undefined) throw new DocumentError(`${name} must be ${expectation(target.spec)}, not "${text}".`);
    return settingOf(targets, target, value);
  });
}
