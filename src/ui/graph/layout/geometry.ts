// Boxes and wires on the canvas, as plain numbers.

export interface Point {
  x: number;
  y: number;
}

export interface Box extends Point {
  width: number;
  height: number;
}

export interface WireEnds {
  from: Point;
  to: Point;
}

/** React Flow's default. */
const CURVATURE = 0.25;
const CORNER_RADIUS = 18;

export function overlaps(a: Box, b: Box, gap: number): boolean {
  return (
    a.x < b.x + b.width + gap && b.x < a.x + a.width + gap && a.y < b.y + b.height + gap && b.y < a.y + a.height + gap
  );
}

export function unionOf(boxes: Box[]): Box {
  const x = Math.min(...boxes.map((box) => box.x));
  const y = Math.min(...boxes.map((box) => box.y));
  const right = Math.max(...boxes.map((box) => box.x + box.width));
  const bottom = Math.max(...boxes.map((box) => box.y + box.height));
  return { x, y, width: Math.round(right - x), height: Math.round(bottom - y) };
}

/** How far the control points of a wire's curve lie from its ends. */
function reachOf({ from, to }: WireEnds): number {
  const across = to.x - from.x;
  return across >= 0 ? across / 2 : 25 * CURVATURE * Math.sqrt(-across);
}

/** The SVG path of a wire that is not routed: a cubic Bézier curve. */
export function curvePath(ends: WireEnds): string {
  const { from, to } = ends;
  const reach = reachOf(ends);
  return `M${from.x},${from.y} C${from.x + reach},${from.y} ${to.x - reach},${to.y} ${to.x},${to.y}`;
}

/** Whether the curve comes within `margin` of a box. It is tested about every `spacing` pixels. */
export function curveMeets(ends: WireEnds, boxes: Box[], margin: number, spacing: number): boolean {
  const { from, to } = ends;
  const reach = reachOf(ends);
  const x = Math.min(from.x, to.x - reach);
  const width = Math.max(from.x + reach, to.x) - x;
  const bounds = { x, y: Math.min(from.y, to.y), width, height: Math.abs(to.y - from.y) };
  const near = boxes.filter((box) => overlaps(box, bounds, margin));
  const count = near.length > 0 ? Math.min(2000, Math.ceil((width + bounds.height) / spacing)) : 0;
  const at = { x: 0, y: 0, width: 0, height: 0 };
  for (let i = 1; i < count; i++) {
    const t = i / count;
    const eased = t * t * (3 - 2 * t);
    at.x = from.x + (to.x - from.x) * eased + 3 * reach * t * (1 - t) * (1 - 2 * t);
    at.y = from.y + (to.y - from.y) * eased;
    for (const box of near) if (overlaps(box, at, margin)) return true;
  }
  return false;
}

/** The SVG path along straight lines through `points`, with rounded corners. */
export function roundedPath(points: Point[]): string {
  const distance = (a: Point, b: Point): number => Math.hypot(b.x - a.x, b.y - a.y);
  const commands = points.map((point, i) => {
    const here = `${point.x},${point.y}`;
    if (i === 0 || i === points.length - 1) return (i === 0 ? 'M' : 'L') + here;
    const neighbours = [points[i - 1], points[i + 1]];
    const radius = Math.min(CORNER_RADIUS, ...neighbours.map((other) => distance(point, other) / 2));
    const [start, end] = neighbours.map((other) => {
      const share = radius / distance(point, other);
      return `${point.x + share * (other.x - point.x)},${point.y + share * (other.y - point.y)}`;
    });
    return `L${start} Q${here} ${end}`;
  });
  return commands.join(' ');
}
