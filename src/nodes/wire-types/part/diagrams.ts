// A small picture of what each part means, and a sentence that says it.
import {
  type Choice,
  type Join,
  laysPatches,
  type Order,
  type PatchNeighbourhood,
  type PixelNeighbourhood,
  type Scan,
} from '../../../ops/copying/method.ts';
import { scanCells } from '../../../ops/patches/patch-order.ts';
import { Random } from '../../../ops/random.ts';
import { box, DIAGRAM, frame, label, line, type PartPreview, polygon, type Shape } from './drawing.ts';
import { projectionDiagram } from './projection-diagram.ts';
import type { CostRecipe, Part } from './value.ts';

type Diagram = Omit<PartPreview, 'type'>;

const { width: WIDTH, height: HEIGHT } = DIAGRAM;
const MARGIN = 4;
const INNER = HEIGHT - 2 * MARGIN;
const SCANS: Record<Scan, string> = { raster: 'row by row', spiral: 'outwards from a seed', random: 'in random order' };

/** A grid of which `done` cells are filled. */
function scannedGrid(scan: Scan, left: number, columns: number, rows: number, done: number, height = INNER): Shape[] {
  const side = height / rows;
  const top = (HEIGHT - height) / 2;
  const cells = [...scanCells(scan, columns, rows, Random.seeded(3))];
  const corners = cells.map((cell) => [left + (cell % columns) * side, top + Math.floor(cell / columns) * side]);
  const boxes = corners.map(([x, y], step) =>
    box(x + 0.5, y + 0.5, side - 1, side - 1, step < done ? 'known' : step === done ? 'new' : 'empty'),
  );
  if (scan === 'random' || done >= cells.length) return boxes;
  const centres = corners.slice(0, done + 1).map(([x, y]) => [x + side / 2, y + side / 2]);
  if (scan === 'spiral') return [...boxes, line(centres)];
  const runs = Array.from({ length: Math.ceil(centres.length / columns) }, (_, row) =>
    centres.slice(row * columns, (row + 1) * columns),
  );
  return [...boxes, ...runs.map((run) => line(run))];
}

function orderDiagram({ scan, levels, refinement }: Order): Diagram {
  if (levels > 1) {
    const shapes = [2, 4, 8].flatMap((cells, i) =>
      scannedGrid(scan, 5 + 47 * i, cells, cells, cells < 8 ? Infinity : 27, 42),
    );
    return { shapes, caption: `Up to ${levels} levels from coarse to fine, each ${SCANS[scan]}` };
  }
  if (refinement === 0)
    return {
      shapes: scannedGrid(scan, (WIDTH - 13 * (INNER / 5)) / 2, 13, 5, scan === 'spiral' ? 22 : 32),
      caption: `Fills the picture ${SCANS[scan]}`,
    };
  const seam = (x: number): number[][] => [0, 4, -3, 3, -4, 2, 0].map((dx, i) => [x + dx, MARGIN + (i * INNER) / 6]);
  return {
    shapes: [
      box(10, MARGIN, WIDTH - 20, INNER, 'known'),
      line(seam(38), 'empty'),
      line(seam(114), 'empty'),
      box(59, 11, 34, 34, 'new', 0.4),
      line(seam(76)),
      frame(59, 11, 34, 34),
    ],
    caption: `Fills the picture ${SCANS[scan]}, then redoes ${refinement}% of it at the worst seams`,
  };
}

function patchDiagram({ shape, size, overlap, weights }: PatchNeighbourhood): Diagram {
  const ground = box(10, MARGIN, WIDTH - 20, INNER, 'empty');
  if (shape === 'whole')
    return {
      shapes: [
        ground,
        box(10, MARGIN, 66, 34, 'known'),
        box(52, 14, 66, 34, 'new', 0.25),
        box(52, 14, 24, 24, 'new'),
        frame(52, 14, 66, 34),
      ],
      caption: 'As much of the exemplar as fits, compared wherever it lies over the picture',
    };
  const side = 36;
  const left = 60;
  const top = 13;
  const strip = Math.max(2, side * overlap);
  const strength = weights === 'gaussian' ? 0.6 : 1;
  const corner = [
    [left, top],
    [left + side, top],
    [left + side, top + strip],
    [left + strip, top + strip],
    [left + strip, top + side],
    [left, top + side],
  ];
  return {
    shapes: [
      ground,
      polygon(
        [
          [10, MARGIN],
          [WIDTH - 10, MARGIN],
          [WIDTH - 10, top + strip],
          [left + strip, top + strip],
          [left + strip, top + side],
          [10, top + side],
        ],
        'known',
      ),
      polygon(corner, 'new', strength),
      frame(left, top, side, side),
      label(`${size} px`, left + side + 4, top + side - 4),
    ],
    caption: `Patches of up to ${size} px, compared where they overlap by ${Math.round(100 * overlap)}%`,
  };
}

/** A larger window is drawn with this many cells a side. */
const MAX_CELLS = 9;

function windowDiagram({ shape, size, weights, parent }: PixelNeighbourhood): Diagram {
  const odd = (size - 1) | 1;
  const cells = Math.min(MAX_CELLS, odd);
  const side = INNER / cells;
  const left = parent ? 10 : 34;
  const middle = (cells * cells) >> 1;
  const shapes = Array.from({ length: cells * cells }, (_, i) => {
    const x = i % cells;
    const y = Math.floor(i / cells);
    const distance = Math.hypot(x - (cells >> 1), y - (cells >> 1)) / cells;
    const strength = weights === 'gaussian' ? 0.15 + 0.85 * Math.exp(-10 * distance ** 2) : 1;
    const counts = i < middle || (i > middle && shape === 'full');
    const tone = i === middle ? 'ink' : counts ? 'new' : 'empty';
    return box(left + x * side + 0.4, MARGIN + y * side + 0.4, side - 0.8, side - 0.8, tone, counts ? strength : 1);
  });
  const above = Array.from({ length: parent ? 9 : 0 }, (_, i) =>
    box(96 + (i % 3) * 12, 4 + Math.floor(i / 3) * 12, 11, 11, 'new', 0.6),
  );
  return {
    shapes: [
      ...shapes,
      ...above,
      label(`${odd}×${odd}`, left + INNER + 4, 31),
      ...(parent ? [label('parent', 114, 51, 'middle')] : []),
    ],
    caption: `One pixel at a time, by ${shape === 'causal' ? 'the half before it' : 'what is known'} of a window of ${odd}×${odd}${parent ? ' and by the parent level' : ''}`,
  };
}

const MAX_BARS = 4;
const MAX_LABEL = 13;

function costDiagram({ colour, gradients, terms, guide, evenness }: CostRecipe): Diagram {
  const texture = colour + gradients + terms.reduce((sum, { weight }) => sum + weight, 0);
  const all = [
    { name: 'Colour', weight: colour },
    { name: 'Gradients', weight: gradients },
    ...terms,
    { name: 'Guide', weight: guide ? (Math.max(texture, 1) * guide.fidelity) / (1 - guide.fidelity) : 0 },
    { name: 'Usage', weight: evenness },
  ].filter(({ weight }) => weight > 0);
  if (all.length === 0)
    return {
      shapes: [label('Nothing is compared', WIDTH / 2, 31, 'middle')],
      caption: 'Every weight is 0, so every place fits equally well',
    };
  const rest = all.slice(MAX_BARS - 1);
  const bars =
    rest.length > 1
      ? [
          ...all.slice(0, MAX_BARS - 1),
          { name: `${rest.length} more`, weight: rest.reduce((sum, { weight }) => sum + weight, 0) },
        ]
      : all;
  const most = Math.max(...bars.map(({ weight }) => weight));
  const shapes = bars.flatMap(({ name, weight }, i) => {
    const y = HEIGHT / 2 + 12 * (i - bars.length / 2);
    const text = name.length > MAX_LABEL ? `${name.slice(0, MAX_LABEL - 1)}…` : name;
    return [
      label(text, 64, y + 9, 'end'),
      box(69, y + 2, 68, 8, 'empty'),
      box(69, y + 2, Math.max(1, (68 * weight) / most), 8, 'new'),
    ];
  });
  return { shapes, caption: all.map(({ name, weight }) => `${Number(weight.toPrecision(2))} × ${name}`).join(' + ') };
}

/** Made-up costs of some places, as mean squared differences over the variance. */
const COSTS = [0.8, 0.55, 0.7, 0.32, 0.45, 0.9, 0.6, 0.3, 0.38, 0.75, 0.5, 0.325, 0.65, 0.85, 0.42, 0.7];
/** A typical mean square of colours, over their variance. */
const ENERGY = 10;
const SEARCHES: Record<Choice['search'], string> = {
  exact: 'all places',
  'patch-match': 'those that PatchMatch tries',
  tree: 'those in a few leaves of a tree',
};

function choiceDiagram({ rule, tolerance, threshold, temperature, search }: Choice): Diagram {
  const least = Math.min(...COSTS);
  const limit = {
    best: least,
    'near-best': least * (1 + tolerance),
    threshold: Math.max(least, ENERGY * threshold ** 2),
    temperature: 1,
    random: 1,
  }[rule];
  const level = (cost: number): number => HEIGHT - MARGIN - INNER * Math.min(1, cost);
  const shapes = COSTS.flatMap((cost, i) => {
    const seen = search === 'exact' || i % 3 === 1;
    const chance =
      rule === 'temperature' ? Math.exp((least - cost) / Math.max(temperature, 1e-4)) : Number(cost <= limit);
    const bar = [10 + 8 * i, level(cost), 6, INNER * cost] as const;
    return seen ? [box(...bar, 'known'), box(...bar, 'new', chance)] : [box(...bar, 'empty')];
  });
  const limited = rule === 'near-best' || rule === 'threshold';
  const words = {
    best: 'The best',
    'near-best': `Any within ${Math.round(100 * tolerance)}% of the best`,
    threshold: `Any under a threshold of ${threshold}`,
    temperature: `The cheaper the likelier, at a temperature of ${temperature},`,
    random: 'Any, whatever it costs,',
  };
  return {
    shapes: limited
      ? [
          ...shapes,
          line([
            [7, level(limit)],
            [WIDTH - 7, level(limit)],
          ]),
        ]
      : shapes,
    caption: `${words[rule]} of ${SEARCHES[search]}`,
  };
}

const JOINS: Record<Join['kind'], string> = {
  overwrite: 'What is new replaces what was there',
  feather: 'Fades from the old to the new across the overlap',
  'minimum-path': 'Cuts along the cheapest path through each overlap',
  'graph-cut': 'Cuts the cheapest outline of any shape, and can cover old seams',
  vote: 'Each pixel is the mean of all that are proposed for it',
};

function joinDiagram({ kind }: Join): Diagram {
  const bottom = HEIGHT - MARGIN;
  const start = 53;
  const end = 93;
  const beyond = (edge: number[][]): Shape[] => [
    polygon([...edge, [WIDTH - 10, bottom], [WIDTH - 10, MARGIN]], 'new'),
    line(edge),
  ];
  const straight = box(end, MARGIN, WIDTH - 10 - end, INNER, 'new');
  const shapes = {
    overwrite: beyond([
      [start, MARGIN],
      [start, bottom],
    ]),
    feather: [
      straight,
      ...Array.from({ length: 10 }, (_, i) => box(start + 4 * i, MARGIN, 4, INNER, 'new', (i + 1) / 11)),
    ],
    'minimum-path': beyond([70, 76, 80, 74, 68, 63, 67, 73, 71].map((x, i) => [x, MARGIN + (i * INNER) / 8])),
    'graph-cut': [
      line(
        [
          [10, 30],
          [24, 26],
          [38, 32],
          [52, 27],
          [64, 30],
        ],
        'empty',
      ),
      ...beyond([
        [84, MARGIN],
        [88, 14],
        [78, 19],
        [66, 13],
        [57, 20],
        [58, 33],
        [68, 40],
        [77, 33],
        [86, 40],
        [80, bottom],
      ]),
    ],
    vote: [straight, box(start, MARGIN, end - start, INNER, 'new', 0.5)],
  }[kind];
  return { shapes: [box(10, MARGIN, end - 10, INNER, 'known'), ...shapes], caption: JOINS[kind] };
}

function diagramOf(part: Part): Diagram {
  switch (part.kind) {
    case 'order':
      return orderDiagram(part.order);
    case 'neighbourhood':
      return laysPatches(part.neighbourhood) ? patchDiagram(part.neighbourhood) : windowDiagram(part.neighbourhood);
    case 'cost':
      return costDiagram(part.cost);
    case 'choice':
      return choiceDiagram(part.choice);
    case 'join':
      return joinDiagram(part.join);
    case 'projection':
      return projectionDiagram(part);
  }
}

export function partPreview(part: Part): PartPreview {
  return { type: 'part', ...diagramOf(part) };
}
