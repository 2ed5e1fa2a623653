// A formula as TeX. Nothing of the user's text gets through but letters, digits and underscores.
import { resolveCall } from './compile.ts';
import { type Axis } from './shapes.ts';
import { type FunctionName, isFunction } from './signatures.ts';
import { ATOM, type Call, type Expression, NEGATION, precedenceOf, type Statement, summands } from './syntax.ts';

const GREEK =
  /^(alpha|beta|gamma|delta|epsilon|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|chi|psi|omega|Gamma|Delta|Theta|Lambda|Sigma|Phi|Psi|Omega)$/;
const AXIS_LETTERS: Record<Axis, string> = { height: 'h', width: 'w', channels: 'c' };

function plain(text: string): string {
  return text.replace(/[^\p{L}\p{N}_]/gu, ' ').replaceAll('_', '\\_');
}

function nameTex(name: string): string {
  const word = (text: string): string =>
    GREEK.test(text) ? `\\${text}` : /^([A-Za-zα-ω]|\d+)$/.test(text) ? text : `\\textit{${plain(text)}}`;
  const [, base, index] = /^([^_]+)_([^_]+)$/.exec(name) ?? /^([A-Za-zα-ω])(\d+)$/.exec(name) ?? [];
  return base && (base.length === 1 || GREEK.test(base)) ? `{${word(base)}}_{${word(index)}}` : `{${word(name)}}`;
}

function numberTex(value: number): string {
  const small = value !== 0 && value < 1e-3;
  const [digits, exponent] = (small || value >= 1e5 ? value.toExponential() : String(value)).split('e');
  return exponent ? `${digits === '1' ? '' : `${digits} \\times `}10^{${Number(exponent)}}` : digits;
}

const bracketed = (tex: string): string => `\\left(${tex}\\right)`;

/** Functions that have a notation of their own, given their operands and their axes as a subscript. */
const NOTATIONS: Partial<Record<FunctionName, (operands: string[], axes: string) => string>> = {
  abs: ([x]) => `\\left\\lvert ${x}\\right\\rvert`,
  norm: ([x], axes) => `{\\left\\lVert ${x}\\right\\rVert${axes}}`,
  sqrt: ([x]) => `\\sqrt{${x}}`,
  conj: ([x]) => `\\overline{${x}}`,
  transpose: ([x]) => `{${bracketed(x)}^\\top}`,
  sum: ([x], axes) => `\\sum${axes} ${bracketed(x)}`,
  std: ([x], axes) => `\\sigma${axes}\\!${bracketed(x)}`,
  var: ([x], axes) => `\\sigma^2${axes}\\!${bracketed(x)}`,
  fft: ([x]) => `\\mathcal F\\!${bracketed(x)}`,
  ifft: ([x]) => `\\mathcal F^{-1}\\!${bracketed(x)}`,
  dx: ([x]) => `\\partial_w\\!${bracketed(x)}`,
  dy: ([x]) => `\\partial_h\\!${bracketed(x)}`,
};

/** In brackets unless it binds at least so tightly. A fraction needs none but under a power. */
function operandTex(expression: Expression, weakest: number): string {
  const isFraction = expression.kind === 'call' && expression.name === '/';
  const isScientific = expression.kind === 'number' && numberTex(expression.value).includes('^');
  const precedence = isFraction ? NEGATION : isScientific ? 2 : precedenceOf(expression);
  return precedence < weakest ? bracketed(texOf(expression)) : texOf(expression);
}

function operatorTex(call: Call): string {
  const [left, right] = call.operands;
  const precedence = precedenceOf(call);
  if (precedence === NEGATION) return `-${operandTex(left, 2)}`;
  if (call.name === '/') return `\\frac{${texOf(left)}}{${texOf(right)}}`;
  if (call.name === '^') return `{${operandTex(left, ATOM)}}^{${texOf(right)}}`;
  const sign = { '*': '\\cdot', '@': '\\,' }[call.name] ?? call.name;
  const second = precedenceOf(right) === NEGATION ? bracketed(texOf(right)) : operandTex(right, precedence + 1);
  return `${operandTex(left, precedence)} ${sign} ${second}`;
}

/** The x of `x^2`. */
function squared(expression: Expression): Expression | undefined {
  if (expression.kind !== 'call' || expression.name !== '^') return undefined;
  const [base, exponent] = expression.operands;
  return exponent.kind === 'number' && exponent.value === 2 ? base : undefined;
}

export function texOf(expression: Expression): string {
  if (expression.kind === 'number') return numberTex(expression.value);
  if (expression.kind === 'name') return nameTex(expression.name);
  if (expression.kind === 'text') return `\\texttt{${plain(expression.text)}}`;
  if (precedenceOf(expression) < ATOM) return operatorTex(expression);
  const { name, operands, axes } = resolveCall(expression);
  const subscript = axes ? `_{${axes.map((axis) => AXIS_LETTERS[axis]).join('')}}` : '';
  const base = name === 'sum' && !axes ? squared(operands[0]) : undefined;
  if (base) return `\\left\\lVert ${texOf(base)}\\right\\rVert^2`;
  const parts = operands.map(texOf);
  const notation = isFunction(name) ? NOTATIONS[name] : undefined;
  return (
    notation?.(parts, subscript) ??
    `\\operatorname{${plain(expression.name)}}${subscript}\\!${bracketed(parts.join(', '))}`
  );
}

/** `layered` says of each part of a statement in the loss whether it is added up over several layers. */
export function statementTex({ kind, label, expression }: Statement, layered?: boolean[]): string {
  const name =
    kind === 'definition' && label
      ? nameTex(label.name)
      : `\\mathcal L${label ? `_{\\text{${plain(label.name)}}}` : ''}`;
  if (!layered) return `${name} = ${texOf(expression)}`;
  const parts = summands(expression).map(
    ([part, sign], i) => `${sign < 0 ? '-' : i > 0 ? '+' : ''} ${layered[i] ? '\\sum_l ' : ''}${operandTex(part, 2)}`,
  );
  return `${name} = ${parts.join(' ')}`;
}
