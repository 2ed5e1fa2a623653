// Writes a graph's nodes as the statements of one Python function, or of a module's constructor and `forward`.
import type { Source } from '../../graph-runtime/document/schema.ts';
import { upstreamOf } from '../../graph-runtime/evaluation/analysis.ts';
import type { Step } from '../../graph-runtime/evaluation/plan.ts';
import type { Port } from '../../graph-runtime/node-api/define.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import type { ParamValue } from '../../graph-runtime/node-api/params.ts';
import type { PytorchWriter } from '../../graph-runtime/node-api/pytorch.ts';
import { inputsOf, own, wiredRows } from '../../graph-runtime/node-api/spec.ts';
import { InputError } from '../../ops/errors.ts';
import { TRIPLET_NODE } from '../solvers/redrawn-loss.ts';
import { CONSTANT_FORMS, type Form } from './constant-forms.ts';
import type { Draft } from './draft.ts';
import { nodeComment, nodeLabel } from './node-comment.ts';
import { call, comment, indent, LINE_LENGTH, literal, snakeCase, wrapCode } from './python-text.ts';

/** Goes before a variable of the constructor, which `forward` reads from `self`. No literal holds this character. */
export const CONSTANT = '\uE000';

export interface Value {
  code: string;
  /** It may be an image with other maps than colour. */
  hasMaps: boolean;
}

/** A node's outputs by port. */
type Outputs = Record<string, Value>;

export interface Statement {
  comment: string;
  code: string;
}

export interface ScopeOptions {
  /** The loss is built again for each level of a pyramid. */
  zooms: boolean;
  /** The loss is an Optimizer's, so its Random triplet nodes draw at each step. */
  redraws?: boolean;
  /** The candidate has other maps than colour. */
  candidateHasMaps?: boolean;
  /** Writes one output of a node that has no form. */
  formless(scope: Scope, step: Step, port: string): Promise<Value>;
}

export function formOf({ definition }: Step): Form | undefined {
  return definition.pytorch?.bind(definition) ?? CONSTANT_FORMS.get(definition.id);
}

export class Scope {
  /** What is computed once. */
  readonly constants: Statement[] = [];
  /** What is computed for each candidate. */
  readonly forward: Statement[] = [];
  /** A node reads the step, or holds a value constant, so that the loss does not suit a line search. */
  needsFirstOrder = false;
  private readonly written = new Map<string, Value>();

  constructor(
    readonly draft: Draft,
    private readonly options: ScopeOptions,
  ) {}

  /** The value that `write` gives the first time. */
  async remember(key: string, write: () => Value | Promise<Value>): Promise<Value> {
    // Awaiting first keeps a long chain of nodes from overflowing the stack.
    const value = await Promise.resolve().then(() => this.written.get(key) ?? write());
    this.written.set(key, value);
    return value;
  }

  /** Adds a constant, and gives its variable. */
  assign(name: string, code: string, remark = ''): string {
    return this.statement(name, `${name} = ${code}`, remark);
  }

  /** The same for any statement that sets the variable. */
  statement(name: string, code: string, remark = ''): string {
    this.constants.push({ comment: remark, code });
    return CONSTANT + name;
  }

  /** The value on a wire. With `zoomed` it is at the scale of the solver's level, as in `Program.rescale`. */
  valueOf({ node, port }: Source, zoomed = false): Promise<Value> {
    const step = this.draft.stepOf(node);
    const { definition } = step;
    const deferred = step.deferred || this.isRedrawn(step);
    const { type, derived } = definition.outputs[port];
    const form = formOf(step);
    if (definition.role === 'candidate')
      return Promise.resolve({ code: 'candidate', hasMaps: this.options.candidateHasMaps === true });
    if (!zoomed || deferred || (form && definition.differentiable && derived)) {
      const scaled = deferred ? this.options.zooms : zoomed;
      return this.remember(`${node}.${port}:${scaled}`, () =>
        form || deferred ? this.write(step, port, scaled) : this.options.formless(this, step, port),
      );
    }
    return this.remember(`${node}.${port}:true`, async () => {
      const full = await this.valueOf({ node, port });
      if (type !== 'image') return full;
      const name = this.draft.names.of(`${node}.${port}:zoomed`, `${this.draft.nameOf(step)}_zoomed`);
      return { ...full, code: this.assign(name, `zoom_image(${full.code}, zoom)`) };
    });
  }

  /** A form's expression for a node whose wires have the given values. */
  async apply(form: Form, step: Step, wires: Outputs, zoomed = false): Promise<string> {
    const ports = inputsOf(step.definition, step.node) as Record<string, Port<unknown>>;
    const inputs = Object.fromEntries(
      Object.entries(wires).map(([name, value]) => [name, adapted(value, this.typeOn(step, name), ports[name])]),
    );
    try {
      return await form(inputs, step.params, this.writerFor(step, wires, inputs, zoomed));
    } catch (error) {
      throw new InputError(`${step.node.id}: ${messageOf(error)}`, { cause: error });
    }
  }

  typeOn({ node }: Step, input: string): string {
    const source = node.inputs[input];
    return this.draft.stepOf(source.node).definition.outputs[source.port].type;
  }

  /** Whether a node on the exemplar's side is worked out for each candidate too, because it follows a Random triplet. */
  private isRedrawn({ node, definition, deferred }: Step): boolean {
    if (!this.options.redraws || deferred || !definition.differentiable) return false;
    const behind = upstreamOf(this.draft.inputs.plan.analysis, [node.id]);
    return [...behind].some((id) => this.draft.stepOf(id).node.type === TRIPLET_NODE);
  }

  private async write(step: Step, port: string, zoomed: boolean): Promise<Value> {
    const { node, definition, params } = step;
    const deferred = step.deferred || this.isRedrawn(step);
    const { draft } = this;
    const form = formOf(step);
    if (!form) throw new InputError(`${node.id}: ${definition.title} has no PyTorch form. Give its definition one.`);
    const { code, hasMaps } = await this.remember(`${node.id}:${zoomed}`, async () => {
      const wires: Outputs = {};
      for (const name of Object.keys(inputsOf(definition, node)))
        if (Object.hasOwn(node.inputs, name)) wires[name] = await this.valueOf(node.inputs[name], zoomed);
      const expression = await this.apply(form, step, wires, zoomed);
      // Features may be needed at the full size too, for a picture that is made of them.
      const isSecond = !deferred && this.written.has(`${node.id}:${!zoomed}`);
      const name = isSecond ? draft.names.fresh(draft.nameOf(step)) : draft.nameOf(step);
      (deferred ? this.forward : this.constants).push({ comment: nodeComment(step), code: `${name} = ${expression}` });
      return {
        code: deferred ? name : CONSTANT + name,
        hasMaps: node.type === 'add-map' || Object.values(wires).some((wire) => wire.hasMaps),
      };
    });
    if (node.type === 'network' && params.model !== 'wavelet') draft.models.add(params.model as string);
    if (node.type === 'stop-gradient' && deferred) this.needsFirstOrder = true;
    if (step.segments.length > 0)
      draft.departures.add(
        `${nodeLabel(step)} was changed during a run. The script uses its last values at all steps.`,
      );
    const ports = Object.keys(definition.outputs);
    return { code: ports.length > 1 ? `${code}[${ports.indexOf(port)}]` : code, hasMaps };
  }

  private writerFor(step: Step, wires: Outputs, inputs: Record<string, string>, zoomed: boolean): PytorchWriter {
    const { node, definition, params } = step;
    const deferred = step.deferred || this.isRedrawn(step);
    const { draft } = this;
    const { plan, host, bindings } = draft.inputs;
    const pick = (from: Record<string, unknown>, bases: object, row: number): object =>
      Object.fromEntries(Object.keys(bases).map((base) => [base, from[`${base}${row}`]]));
    const argument = (name: string, value: ParamValue): string =>
      bindings.of(node.id).some((variable) => variable === name) ? CONSTANT + name : literal(value);
    const readStep = (): string => {
      this.needsFirstOrder ||= deferred;
      return deferred ? 'step' : '0';
    };
    let onces = 0;
    return {
      rows: wiredRows(definition, node).map((row) => ({
        row,
        ...pick(inputs, definition.rows?.inputs ?? {}, row),
        ...pick(params, definition.rows?.params ?? {}, row),
      })),
      get step() {
        return readStep();
      },
      candidate: step.deferred ? 'candidate.pixels' : undefined,
      zoom: zoomed ? `${CONSTANT}zoom` : undefined,
      redraws: this.options.redraws === true,
      host,
      varies: (input) => Object.hasOwn(wires, input) && draft.stepOf(node.inputs[input].node).deferred,
      wire: (input) => own(wires, input) && { type: this.typeOn(step, input), value: wires[input].code },
      upstream: (input, type) =>
        [...upstreamOf(plan.analysis, Object.hasOwn(wires, input) ? [node.inputs[input].node] : [])]
          .map((id) => draft.stepOf(id))
          .find((other) => other.node.type === type)?.params,
      literal,
      comment,
      name: (hint) => draft.names.fresh(hint),
      call: (callee, args, keywords = {}) =>
        call(
          callee,
          args,
          Object.fromEntries(
            Object.entries(keywords).map(([name, value]) => [
              snakeCase(name),
              value === undefined ? undefined : argument(name, value),
            ]),
          ),
        ),
      define: (source) => draft.library.define(source),
      once: (expression) => {
        if (!deferred || Object.values(node.inputs).some((source) => this.isRedrawn(draft.stepOf(source.node))))
          return expression;
        const name = onces++ === 0 ? draft.nameOf(step) : draft.names.fresh(draft.nameOf(step));
        this.assign(`self.${name}`, expression, onces === 1 ? comment(`What ${nodeLabel(step)} needs only once.`) : '');
        return `self.${name}`;
      },
      picture(hint, stored) {
        const name = draft.names.of(`${node.id}:${hint}`, `${draft.nameOf(step)}_${hint}`);
        draft.pictures.set(name, { name, node: node.id, stored: stored !== undefined });
        return call('optional_picture', [name, stored && literal(draft.store(name, stored))]);
      },
      depart: (text) => void draft.departures.add(`${nodeLabel(step)}: ${text}`),
    };
  }
}

/** As the port's `adapt` does: it leaves an image's colour, and makes features of that if it takes features. */
function adapted({ code, hasMaps }: Value, type: string, port: Port<unknown>): string {
  if (type !== 'image' || !port.adapt) return code;
  const colour = hasMaps ? `main_map(${code})` : code;
  return [port.type, ...(port.also ?? [])].includes('features') ? `as_features(${colour})` : colour;
}

/** Statements as the body of a function, with a blank line before each comment. */
export function bodyOf(statements: Statement[], levels: number): string {
  const width = LINE_LENGTH - 4 * levels;
  const wrapped = (line: string): string => {
    const depth = Math.max(0, line.search(/\S/)) / 4;
    return indent(wrapCode(line.trimStart(), width - 4 * depth), depth);
  };
  const blocks = statements.map(({ comment: remark, code }) => {
    const lines = code.replaceAll(CONSTANT, '').split('\n').map(wrapped);
    return [...(remark ? ['', remark] : []), ...lines].join('\n');
  });
  return indent(blocks.join('\n').trimStart(), levels);
}
