// Every kernel takes (task, scratch, ...arguments) and computes the part numbered `task`. The parts depend only on the
// problem's size and never overlap, so the result is the same on any number of threads.
// Addresses and strides are in bytes, counts in floats. `scratch` is private to the calling thread.
export { normalizeCorrelation, powerSpectrum, weighAndSumSquares } from './autocorrelation';
export { repeatChunks, sumChunks } from './axes';
export * from './cell-kernels';
export { copyRows, transpose } from './copy';
export { fftLines, spectrumProducts } from './fft';
export { gramFinish, gramPartial, packGramGradient } from './gram';
export { clampUnit, quantizePixels, unpackRgba } from './levels';
export { addAt, addGrid, mixMaps, readGridAt, relaxNodes, turnNormals } from './maps';
export { cheapestPath, matchTemplate, rankedDistances } from './matching';
export { matMulRows, packPanels } from './matmul';
export { maxPool, maxPoolGradient } from './max-pool';
export { scanNeighbourhoods } from './neighbours';
export { countUsage, matchPatches, vote } from './patch-match';
export { gainAndOffset, warpPerspective } from './photo';
export { filterPlane, gradientMagnitude, mixChannels, poolPlane, sampleGrid } from './plane';
export { adam, projectGradient, steppedInRange } from './optimizer';
export { binRows, binRowsGradient, matchRows, sortRows } from './ranks';
export { resample } from './resample';
export { probeMultiplyAdd } from './simd';
export { unary } from './unary';
export { binary, combine, combineAndDot, dot, sumPartials } from './vector';
export { waveletGradient } from './wavelet-backward';
export { waveletPool, waveletResponses } from './wavelet-forward';
export { winogradFused, winogradInputs, winogradOutputs, winogradProducts } from './winograd';
export { winogradPack } from './winograd-filters';
