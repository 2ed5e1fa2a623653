// Lists of numbers as people type and copy them.
import { InputError } from './errors.ts';

/** Spaces, commas, semicolons and brackets all separate. */
export function parseNumbers(text: string): number[] {
  return text
    .replaceAll('−', '-')
    .split(/[\s,;[\]]+/)
    .filter(Boolean)
    .map((word) => {
      if (!Number.isFinite(Math.fround(Number(word)))) throw new InputError(`"${word.slice(0, 20)}" is not a number.`);
      return Number(word);
    });
}

/** The shortest decimal that gives the same 32-bit float. */
export function shortest(value: number): number {
  let digits = 1;
  while (digits < 9 && Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  return Number(value.toPrecision(digits));
}
