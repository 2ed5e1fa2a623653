// A pyramid in outline, with the maps that a projection changes and what it relates them to.
import type { Projection } from '../../../ops/parametric/round.ts';
import { box, label, line, type PartPreview, type Shape } from './drawing.ts';

type Region = 'pixels' | 'high' | 'bands' | 'low';

/** The top and the side of each scale's maps. */
const SCALES = [
  [3, 16],
  [22, 11],
  [36, 7],
];
const BANDS_LEFT = 52;
const PITCH = 18;
const LOW_LEFT = 128;

function bandCentre(scale: number, orientation: number): number[] {
  return [BANDS_LEFT + PITCH * orientation + 8, SCALES[scale][0] + SCALES[scale][1] / 2];
}

function cross([x, y]: number[]): Shape[] {
  return [
    line([
      [x - 4, y],
      [x + 4, y],
    ]),
    line([
      [x, y - 4],
      [x, y + 4],
    ]),
  ];
}

const ORIENTATIONS = [0, 1, 2, 3];
const across = (): Shape[] => SCALES.map((_, scale) => line([bandCentre(scale, 0), bandCentre(scale, 3)]));
const down = (): Shape[] => ORIENTATIONS.map((k) => line([bandCentre(0, k), bandCentre(2, k)]));

const MEANINGS: Record<Projection['name'], { regions: Region[]; marks?: () => Shape[]; caption: string }> = {
  'pixel-histogram': { regions: ['pixels'], caption: 'the histogram of the pixels' },
  'band-histograms': { regions: ['high', 'bands', 'low'], caption: 'the histogram of each band and residual' },
  'magnitude-correlation': {
    regions: ['bands'],
    marks: () => [...across(), ...down()],
    caption: 'the covariances of magnitudes across orientations and scales',
  },
  'magnitude-autocovariance': {
    regions: ['bands'],
    marks: () => ORIENTATIONS.flatMap((k) => [...cross(bandCentre(0, k)), ...cross(bandCentre(1, k))]),
    caption: "the autocovariance of each band's magnitude",
  },
  'cross-scale-phase': { regions: ['bands'], marks: down, caption: "each band's phase relative to the coarser scale" },
  'colour-correlation': { regions: ['bands'], marks: across, caption: 'the products of colours within each scale' },
  'lowpass-autocovariance': {
    regions: ['low'],
    marks: () => [0, 1].flatMap((scale) => cross([LOW_LEFT + 8, bandCentre(scale, 0)[1]])),
    caption: 'the autocovariance of each lowpass',
  },
  'lowpass-moments': { regions: ['low'], caption: 'the skew and kurtosis of each lowpass' },
  'highpass-variance': { regions: ['high'], caption: 'the variance of the high residual' },
  'pixel-moments': { regions: ['pixels'], caption: 'the moments and the range of the pixels' },
};

export function projectionDiagram({
  projection,
  on,
}: {
  projection: Projection;
  on: boolean;
}): Omit<PartPreview, 'type'> {
  const { regions, marks, caption } = MEANINGS[projection.name];
  const square = (region: Region, left: number, top: number, side: number): Shape =>
    box(left, top, side, side, regions.includes(region) ? (on ? 'new' : 'known') : 'empty');
  const oriented = projection.name !== 'band-histograms' || projection.pyramid === 'steerable';
  const shapes = [
    square('pixels', 3, 12, 22),
    square('high', 30, 15, 16),
    ...SCALES.flatMap(([top, side]) => [
      ...(oriented ? ORIENTATIONS : [1.5]).map((k) =>
        square('bands', BANDS_LEFT + PITCH * k + 8 - side / 2, top, side),
      ),
      square('low', LOW_LEFT + 8 - side / 2, top, side),
    ]),
    ...((on && marks?.()) || []),
    label('pixels', 0, 54),
    label('high', 40, 54, 'middle'),
    label('bands', 87, 54, 'middle'),
    label('low', LOW_LEFT + 8, 54, 'middle'),
  ];
  return { shapes, caption: `${on ? 'Imposes' : 'Switched off. It would impose'} ${caption}` };
}
