// The kernels' plain twins: each definition as nested loops in double precision, on [batch, height, width, channels].

function source(index, size, padding) {
  if (padding === 'zero') return index >= 0 && index < size ? index : -1;
  if (size === 1) return 0;
  while (index < 0 || index >= size) {
    if (padding === 'wrap') index += index < 0 ? size : -size;
    else index = index < 0 ? -index : 2 * (size - 1) - index;
  }
  return index;
}

function eachIndex(shape, visit) {
  const [batch, height, width, channels] = shape;
  let at = 0;
  for (let b = 0; b < batch; b++) {
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++) for (let c = 0; c < channels; c++) visit(at++, b, y, x, c);
  }
}

/** relu(x ∗ filters + bias) for filters given as a function, and the gradient of its input for `dy`. */
export function plainConvolution(x, shape, { outputs, radius, filter, bias, padding }, dy) {
  const [batch, height, width, inputs] = shape;
  const value = new Float64Array(batch * height * width * outputs);
  const gradient = new Float64Array(x.length);
  eachIndex([batch, height, width, outputs], (at, b, row, column, output) => {
    const taps = (visit) => {
      for (let i = -radius; i <= radius; i++) {
        for (let j = -radius; j <= radius; j++) {
          const [v, u] = [source(row + i, height, padding), source(column + j, width, padding)];
          for (let c = 0; v >= 0 && u >= 0 && c < inputs; c++)
            visit(((b * height + v) * width + u) * inputs + c, filter(output, c, i + radius, j + radius));
        }
      }
    };
    let sum = bias(output);
    taps((from, weight) => (sum += x[from] * weight));
    value[at] = Math.max(0, sum);
    taps((from, weight) => (gradient[from] += sum > 0 ? dy[at] * weight : 0));
  });
  return { value, gradient };
}

export function plainPad(x, [batch, height, width, channels], margin, padding) {
  const result = [];
  eachIndex([batch, height + 2 * margin, width + 2 * margin, channels], (_, b, row, column, c) => {
    const [v, u] = [source(row - margin, height, padding), source(column - margin, width, padding)];
    result.push(v < 0 || u < 0 ? 0 : x[((b * height + v) * width + u) * channels + c]);
  });
  return result;
}

export function plainPool(x, [batch, height, width, channels], pooling, dy) {
  const value = [];
  const gradient = new Float64Array(x.length);
  eachIndex([batch, height >> 1, width >> 1, channels], (at, b, row, column, c) => {
    const places = [0, 1, 2, 3].map(
      (i) => ((b * height + 2 * row + (i >> 1)) * width + 2 * column + (i & 1)) * channels + c,
    );
    const counted = pooling === 'max' ? [places.reduce((best, place) => (x[place] > x[best] ? place : best))] : places;
    value.push(counted.reduce((sum, place) => sum + x[place], 0) / counted.length);
    for (const place of counted) gradient[place] = dy[at] / counted.length;
  });
  return { value, gradient };
}

export function plainGram(x, [batch, height, width, channels], dy) {
  const positions = height * width;
  const value = new Float64Array(batch * channels * channels);
  const gradient = new Float64Array(x.length);
  eachIndex([batch, positions, channels, channels], (_, b, position, i, j) => {
    const [pixel, entry] = [(b * positions + position) * channels, (b * channels + i) * channels + j];
    value[entry] += (x[pixel + i] * x[pixel + j]) / positions;
    gradient[pixel + i] += (dy[entry] * x[pixel + j]) / positions;
    gradient[pixel + j] += (dy[entry] * x[pixel + i]) / positions;
  });
  return { value, gradient };
}

/** `x` holds the real batch and then the imaginary one. */
export function plainDft(x, [doubled, height, width, channels], sign) {
  const half = x.length / 2;
  const result = new Float64Array(x.length);
  eachIndex([doubled / 2, height, width, channels], (at, b, v, u, c) => {
    eachIndex([1, height, width, 1], (pixel, _, row, column) => {
      const from = (b * height * width + pixel) * channels + c;
      const angle = sign * 2 * Math.PI * ((v * row) / height + (u * column) / width);
      result[at] += x[from] * Math.cos(angle) - x[half + from] * Math.sin(angle);
      result[half + at] += x[from] * Math.sin(angle) + x[half + from] * Math.cos(angle);
    });
  });
  return result;
}
