import type { ReactNode } from 'react';
import { paramsOf } from '../../graph-runtime/node-api/spec.ts';
import { useScope } from '../documents/scope.ts';
import { titleOf } from '../graph/nodes.ts';

const TYPED_KINDS = ['number', 'choice', 'toggle', 'axes', 'names', 'text'];

/** Picks a control or a parameter of the graph, by the name that `--set` would take. */
export function SettingField({
  id,
  value,
  onChange,
}: {
  id: string;
  value: string;
  onChange: (name: string) => void;
}): ReactNode {
  const { graph, catalog } = useScope();
  const groups = [
    { title: 'Controls', options: graph.controls.map(({ name, label }) => [name, label]) },
    ...graph.nodes.map((node) => {
      const spec = catalog.get(node.type);
      const params = Object.entries(spec && !spec.sweeps ? paramsOf(spec, node) : {}).filter(([, { kind }]) =>
        TYPED_KINDS.includes(kind),
      );
      return {
        title: titleOf(node, catalog),
        options: params.map(([name, { label }]) => [`${node.id}.${name}`, label]),
      };
    }),
  ];
  const listed = value === '' || groups.some(({ options }) => options.some(([name]) => name === value));
  return (
    <select id={id} value={value} onChange={({ target }) => onChange(target.value)}>
      <option value="">Nothing</option>
      {!listed && <option>{value}</option>}
      {groups.map(
        ({ title, options }, i) =>
          options.length > 0 && (
            <optgroup key={i} label={title}>
              {options.map(([name, label]) => (
                <option key={name} value={name}>
                  {label}
                </option>
              ))}
            </optgroup>
          ),
      )}
    </select>
  );
}
