// A part's diagram as plain data, which the editor draws in its theme's colours.

export const DIAGRAM = { width: 146, height: 56 };

/** What is there already, what the step adds, what is still empty, and a line or label. */
export type Tone = 'known' | 'new' | 'empty' | 'ink';

export type Shape =
  | { kind: 'area' | 'line'; /** An SVG path. */ path: string; tone: Tone; opacity?: number }
  | { kind: 'text'; text: string; x: number; y: number; anchor: 'start' | 'middle' | 'end' };

export interface PartPreview {
  type: 'part';
  shapes: Shape[];
  caption: string;
}

export function box(x: number, y: number, width: number, height: number, tone: Tone, opacity?: number): Shape {
  return { kind: 'area', path: `M${x} ${y}h${width}v${height}h${-width}z`, tone, opacity };
}

export function line(points: number[][], tone: Tone = 'ink'): Shape {
  return { kind: 'line', path: `M${points.map((point) => point.join(' ')).join('L')}`, tone };
}

export function polygon(points: number[][], tone: Tone, opacity?: number): Shape {
  return { kind: 'area', path: `M${points.map((point) => point.join(' ')).join('L')}z`, tone, opacity };
}

export function frame(x: number, y: number, width: number, height: number, tone: Tone = 'new'): Shape {
  return { kind: 'line', path: `M${x} ${y}h${width}v${height}h${-width}z`, tone };
}

export function label(text: string, x: number, y: number, anchor: 'start' | 'middle' | 'end' = 'start'): Shape {
  return { kind: 'text', text, x, y, anchor };
}
