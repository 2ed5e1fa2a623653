import { type ReactNode, useMemo } from 'react';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import {
  type ControlChoice,
  type FreeSetting,
  freeSettings,
  namedSettings,
} from '../../graph-runtime/groups/exposing.ts';
import { useCatalog } from '../documents/scope.ts';
import { titleOf } from '../graph/nodes.ts';

export type ControlRow = ControlChoice & { chosen: boolean };

interface Props {
  graph: GraphDocument;
  /** What they are called, in the singular. */
  noun: 'control' | 'setting';
  rows: ControlRow[];
  onChange: (rows: ControlRow[]) => void;
}

function keyOf(source: ControlChoice['source']): string {
  return typeof source === 'string' ? source : `${[...source.path, source.node].join('/')}.${source.param}`;
}

/** By node. Nodes with one title are told apart by their ids. */
function optionGroups(settings: FreeSetting[]): { label: string; settings: FreeSetting[] }[] {
  const groups = new Map<string, { title: string; settings: FreeSetting[] }>();
  for (const setting of settings) {
    const id = [...setting.path, setting.node].join('/');
    const group = groups.get(id) ?? { title: setting.titles.join(' › '), settings: [] };
    group.settings.push(setting);
    groups.set(id, group);
  }
  const titles = [...groups.values()].map(({ title }) => title);
  return [...groups].map(([id, { title, settings }]) => ({
    label: titles.indexOf(title) === titles.lastIndexOf(title) ? title : `${title} (${id})`,
    settings,
  }));
}

/** Which of a graph's controls to keep, under which labels, and which other settings to add. */
export function ControlChooser({ graph, noun, rows, onChange }: Props): ReactNode {
  const catalog = useCatalog();
  const free = useMemo(() => freeSettings(graph, catalog), [graph, catalog]);
  const offered = free.filter((setting) => !rows.some(({ source }) => keyOf(source) === keyOf(setting)));
  const needed = namedSettings(graph, catalog);
  const add = (key: string): void => {
    const source = offered.find((setting) => keyOf(setting) === key);
    if (!source) return;
    const { label } = source.spec;
    const taken = rows.some((row) => row.label === label);
    onChange([...rows, { source, chosen: true, label: taken ? `${source.titles.at(-1)}: ${label}` : label }]);
  };
  const placeOf = (source: ControlChoice['source']): string => {
    if (typeof source !== 'string') return source.titles.join(' › ');
    const { targets = [] } = graph.controls.find(({ name }) => name === source) ?? {};
    const nodes = graph.nodes.filter(({ id }) => targets.some(({ node }) => node === id));
    return nodes.map((node) => titleOf(node, catalog)).join(', ');
  };
  return (
    <fieldset className="control-chooser">
      <legend>{noun === 'control' ? 'Controls' : 'Settings'}</legend>
      {rows.map((row, i) => (
        <div key={keyOf(row.source)}>
          <input
            type="checkbox"
            aria-label={`Show ${row.label}`}
            checked={row.chosen}
            disabled={needed.includes(row.source)}
            title={needed.includes(row.source) ? 'A Sweep varies it, so it stays.' : undefined}
            onChange={({ target }) => onChange(rows.with(i, { ...row, chosen: target.checked }))}
          />
          <input
            aria-label={`Label of ${keyOf(row.source)}`}
            required
            disabled={!row.chosen}
            value={row.label}
            onChange={({ target }) => onChange(rows.with(i, { ...row, label: target.value }))}
          />
          <small title={placeOf(row.source)}>{placeOf(row.source)}</small>
        </div>
      ))}
      <select
        aria-label={`Add a ${noun}`}
        value=""
        disabled={offered.length === 0}
        onChange={({ target }) => add(target.value)}
      >
        <option value="">Add a {noun}…</option>
        {optionGroups(offered).map(({ label, settings }) => (
          <optgroup key={label} label={label}>
            {settings.map((setting) => (
              <option key={setting.param} value={keyOf(setting)}>
                {setting.spec.label}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
    </fieldset>
  );
}
