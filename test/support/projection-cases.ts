// The cases of the projections and their solver, for node-cases.ts to spread.
const NAMES = `pixel-histogram band-histograms magnitude-correlation magnitude-autocovariance cross-scale-phase
  colour-correlation lowpass-autocovariance lowpass-moments highpass-variance pixel-moments`.split(/\s+/);
const wired = (names) => Object.fromEntries(names.map((name, i) => [`projection${i + 1}`, `${name}.projection`]));

export const PROJECTION_SOURCES = Object.fromEntries(NAMES.map((name) => [name, [`impose-${name}`]]));

export const PROJECTION_CASES = {
  ...Object.fromEntries(NAMES.map((name) => [`impose-${name}`, []])),
  'projection-solver': [
    { width: 32, height: 32, rounds: 2, scales: 2, orientations: 2, window: 3 },
    { exemplar: 'square', ...wired(NAMES.slice(0, 2)) },
    { statistics: [{}, wired(NAMES.slice(2))] },
  ],
};
