// A control gives all its targets one value. The exception is a size control, which is bound to both a `width` and a
// `height` and can give them different values.
import { type ParamSpec, type ParamValue, sidesOf, sizeValue } from '../node-api/params.ts';
import { own } from '../node-api/spec.ts';
import type { Control, GraphNode } from './schema.ts';

type Target = Control['targets'][number];

const SIDES = ['width', 'height'];

export type Setting = Target & { value: ParamValue };

function isSizeControl(targets: readonly Target[]): boolean {
  return SIDES.every((side) => targets.some(({ param }) => param === side));
}

/** What a control takes, given the declaration of one of its targets. */
export function controlSpec(targets: readonly Target[], spec: ParamSpec): ParamSpec {
  return spec.kind === 'number' && isSizeControl(targets) ? { ...spec, sides: true } : spec;
}

/** The value of the first target, or a size control's width and height. */
export function controlValue(nodes: readonly GraphNode[], { targets }: Control): ParamValue | undefined {
  const valueOf = (target: Target | undefined): ParamValue | undefined =>
    target && own(nodes.find(({ id }) => id === target.node)?.params ?? {}, target.param);
  const [width, height] = SIDES.map((side) => valueOf(targets.find(({ param }) => param === side)));
  return typeof width === 'number' && typeof height === 'number' ? sizeValue(width, height) : valueOf(targets[0]);
}

/** What a target gets of its control's value. */
export function settingOf(targets: readonly Target[], { node, param }: Target, value: ParamValue): Setting {
  const sides = isSizeControl(targets) && SIDES.includes(param) ? sidesOf(value) : undefined;
  return { node, param, value: sides?.[SIDES.indexOf(param)] ?? value };
}
