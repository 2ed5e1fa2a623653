// The script of an exported page. It is written out as text, so it may use nothing from outside its own body.
import type { Automaton } from './model.ts';

export interface PageLayer {
  /** Both are counted in fours. */
  inputs: number;
  outputs: number;
  activation: 'none' | 'relu' | 'sine';
  /** Row by row, the bias last. */
  weights: number[];
}

export type PageData = Pick<Automaton, 'name' | 'rule' | 'gain' | 'limit' | 'bound'> & {
  /** Cells a side, on each scale of perception. */
  sizes: number[];
  /** Channels / 4. */
  quads: number;
  side: number;
  filters: number[];
  layers: PageLayer[];
  /** Empty if there is none. */
  decoder: PageLayer[];
  cellSize: number;
  frequency: number;
  reseedRadius: number;
};

/** Runs an automaton in WebGL 2, one pass per layer. Each tile of a render target holds four values per cell. */
export function playOnPage(data: PageData): void {
  const { name, rule, gain, limit, sizes, quads, side, filters, layers, decoder, cellSize, frequency } = data;
  const { bound, reseedRadius } = data;
  const [size] = sizes;
  // Unlike the rest of this layer, it runs on a page.
  const { document } = globalThis;
  const canvas = document.querySelector('canvas') as HTMLCanvasElement;
  const [heading, status] = ['h1', 'output'].map((tag) => document.querySelector(tag) as HTMLElement);
  document.title = heading.textContent = name;
  canvas.width = canvas.height = size * cellSize;
  const gl = canvas.getContext('webgl2', { preserveDrawingBuffer: true });
  if (!gl?.getExtension('EXT_color_buffer_float')) {
    status.textContent = 'This page needs WebGL 2 with float textures.';
    return;
  }

  type RenderTarget = { texture: WebGLTexture; frame: WebGLFramebuffer | null; width: number; height: number };
  const upload = (width: number, height: number, values?: number[]): RenderTarget => {
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    const floats = values ? new Float32Array(values) : null;
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, width, height, 0, gl.RGBA, gl.FLOAT, floats);
    const frame = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, frame);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    return { texture, frame, width, height };
  };
  const createTarget = (tiles: number, n = size): RenderTarget =>
    upload(n * Math.min(tiles, 8), n * Math.ceil(tiles / 8));
  const float = (value: number): string => value.toExponential();
  const prelude = (n: number): string => `#version 300 es
    precision highp float; precision highp int; precision highp sampler2D;
    uniform sampler2D a, b, c, d; uniform vec4 brush; out vec4 result;
    const int N = ${n}, QUADS = ${quads}, SIDE = ${side};
    vec4 at(sampler2D s, ivec2 p, int q) { return texelFetch(s, p + N * ivec2(q & 7, q >> 3), 0); }
    vec4 around(sampler2D s, ivec2 p, int q) { return at(s, p - N * ivec2(floor((vec2(p) + .5) / float(N))), q); }
    vec4 resized(sampler2D s, int n, vec2 place, int q) {
      float spread = max(1., float(n) / float(N)), total = 0.; vec2 centre = place * float(n) / float(N) - .5; vec4 sum = vec4(0);
      for (float y = floor(centre.y - spread) + 1.; y < centre.y + spread; y++)
        for (float x = floor(centre.x - spread) + 1.; x < centre.x + spread; x++) {
          vec2 cell = vec2(x, y), tent = 1. - abs(cell - centre) / spread;
          cell -= float(n) * floor((cell + .5) / float(n));
          sum += tent.x * tent.y * texelFetch(s, ivec2(cell) + n * ivec2(q & 7, q >> 3), 0); total += tent.x * tent.y;
        }
      return sum / total;
    }
    mat4 block(int q, int row) { return mat4(${[0, 1, 2, 3].map((k) => `texelFetch(b, ivec2(q, row + ${k}), 0)`).join()}); }
    vec4 held(vec4 v) { return ${limit ? `clamp(v, ${float(-limit)}, ${float(limit)})` : 'v'}; }
    float draw(int salt) {
      uint h = uint(gl_FragCoord.x) * 1973u + uint(gl_FragCoord.y) * 9277131u + uint(brush.w) * 2654435761u + uint(salt) * 40503317u;
      h = (h ^ h >> 16) * 0x7feb352du; h = (h ^ h >> 15) * 0x846ca68bu;
      return float((h ^ h >> 16) >> 8) / 16777216.;
    }
    void main() {
      ivec2 tile = ivec2(gl_FragCoord.xy / float(N)), p = ivec2(gl_FragCoord.xy) - N * tile;
      int q = tile.y * 8 + tile.x; result = vec4(0);`;
  /** x, y and radius in cells; then the count of updates, which seeds the draws. */
  const brush = [0, 0, 9 * size, 0];
  const pass = (body: string, n = size): ((target: RenderTarget, ...sources: RenderTarget[]) => void) => {
    const program = gl.createProgram();
    const corner = `#version 300 es
      void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }`;
    [corner, `${prelude(n)}${body}}`].forEach((source, i) => {
      const shader = gl.createShader(i ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER) as WebGLShader;
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program) ?? '');
    return (target, ...sources) => {
      gl.useProgram(program);
      gl.bindFramebuffer(gl.FRAMEBUFFER, target.frame);
      gl.viewport(0, 0, target.width, target.height);
      ['a', 'b', 'c', 'd'].forEach((sampler, unit) => {
        gl.activeTexture(gl.TEXTURE0 + unit);
        gl.bindTexture(gl.TEXTURE_2D, (sources.at(unit) ?? sources[0]).texture);
        gl.uniform1i(gl.getUniformLocation(program, sampler), unit);
      });
      gl.uniform4fv(gl.getUniformLocation(program, 'brush'), brush);
      gl.drawArrays(gl.TRIANGLES, 0, 3);
    };
  };

  const taps = rule.filter.map(
    (tap, i) => `${float(tap)} * around(a, p + ivec2(${(i % 3) - 1}, ${Math.floor(i / 3) - 1}), 0).x`,
  );
  const drawn = `draw(0) < ${float(rule.method === 'synchronous' ? 1 : rule.rate)}`;
  const filtered = `brush.w < 1. ? ${drawn} : ${taps.join(' + ')} > ${float(rule.threshold)}`;
  const fire = pass(`result.x = float(${rule.method === 'neighbourhood' ? filtered : drawn});`);
  const skipUnfired = 'if (at(c, p, 0).x < .5) return;';
  /** Leaves in `result` the sum of the perceptions on this scale and the coarser ones, whose sum is in `d`. */
  const summedPerception = (scale: number): string => `if (q >= 4 * QUADS) return;
    for (int t = 0; t < SIDE * SIDE; t++)
      result += texelFetch(b, ivec2(t, 0), 0)[q / QUADS] * around(a, p + ivec2(t % SIDE, t / SIDE) - SIDE / 2, q % QUADS);
    ${scale + 1 < sizes.length ? `result += resized(d, ${sizes[scale + 1]}, vec2(p) + .5, q);` : ''}`;
  const perceive = pass(
    filters.length > 0
      ? `${skipUnfired} ${summedPerception(0)} result = held(result / ${float(sizes.length)});`
      : 'int t = q / QUADS; result = around(a, p + ivec2(t % SIDE, t / SIDE) - SIDE / 2, q % QUADS);',
  );
  const coarse = sizes.slice(1).map((n, finer) => ({
    state: createTarget(quads, n),
    perception: createTarget(4 * quads, n),
    shrink: pass(`result = resized(a, ${sizes[finer]}, vec2(p) + .5, q);`, n),
    perceive: pass(summedPerception(finer + 1), n),
  }));
  const stages = layers.map(({ inputs, outputs, activation, weights }) => ({
    target: createTarget(outputs),
    weights: upload(outputs, 4 * inputs + 1, weights),
    run: pass(`${skipUnfired} if (q >= ${outputs}) return;
      result = texelFetch(b, ivec2(q, ${4 * inputs}), 0);
      for (int i = 0; i < ${inputs}; i++) result += block(q, 4 * i) * at(a, p, i);
      result = held(${activation === 'relu' ? 'max(result, 0.)' : 'result'});`),
  }));
  const markBeyond = pass(`for (int i = 0; i < QUADS; i++)
    result.x += float(any(greaterThan(abs(at(a, p, i)), vec4(${float(bound ?? 0)}))));`);
  const nearMark = `for (int y = -${reseedRadius}; y <= ${reseedRadius}; y++)
    for (int x = -${reseedRadius}; x <= ${reseedRadius}; x++) seeded = seeded || around(c, p + ivec2(x, y), 0).x > 0.;`;
  const change = pass(`vec4 noise = 2. * vec4(draw(1), draw(2), draw(3), draw(4)) - 1.;
    bool seeded = distance(vec2(p), brush.xy) < brush.z; ${bound ? nearMark : ''}
    result = seeded ? ${float(rule.noise)} * noise : held(at(a, p, q) + at(b, p, q));`);
  // The decoder runs in the one pass that draws the canvas. Its layers' weights lie one below the other in a texture.
  const widest = Math.max(1, ...decoder.map(({ outputs }) => outputs));
  const decoderRows: number[][] = [];
  const decoding = decoder.map(({ inputs, outputs, activation, weights }, index) => {
    const first = decoderRows.length;
    for (let at = 0; at < weights.length; at += 4 * outputs)
      decoderRows.push(Array.from({ length: 4 * widest }, (_, i) => (i < 4 * outputs ? weights[at + i] : 0)));
    return `vec4 h${index + 1}[${outputs}];
      for (int o = 0; o < ${outputs}; o++) {
        vec4 sum = texelFetch(b, ivec2(o, ${first + 4 * inputs}), 0);
        for (int i = 0; i < ${inputs}; i++) sum += block(o, ${first} + 4 * i) * h${index}[i];
        h${index + 1}[o] = ${activation === 'sine' ? `sin(${float(frequency)} * sum)` : 'sum'};
      }`;
  });
  const show = pass(
    decoder.length === 0
      ? `result = vec4(.5 + ${float(gain)} * at(a, ivec2(p.x, N - 1 - p.y), 0).rgb, 1);`
      : `vec2 place = vec2(gl_FragCoord.x, ${float(canvas.height)} - gl_FragCoord.y) / ${float(cellSize)};
        vec2 angle = ${float(2 * Math.PI)} * fract(place - .5);
        vec4 h0[QUADS + 1]; h0[0] = vec4(sin(angle.x), cos(angle.x), sin(angle.y), cos(angle.y));
        for (int i = 0; i < QUADS; i++) h0[i + 1] = resized(a, N, place, i);
        ${decoding.join(' ')}
        result = vec4(.5 + ${float(gain)} * h0[1].rgb + h${decoder.length}[0].rgb, 1);`,
  );

  const cells = [createTarget(quads), createTarget(quads)];
  const masks = [createTarget(1), createTarget(1)];
  const marks = createTarget(1);
  const perception = createTarget(layers[0].inputs);
  const filterTexture = filters.length > 0 ? upload(side * side, 1, filters) : masks[0];
  const decoderTexture = decoder.length > 0 ? upload(widest, decoderRows.length, decoderRows.flat()) : masks[0];
  const update = (): void => {
    fire(masks[1], masks[0]);
    masks.reverse();
    coarse.reduce((finer, { shrink, state }) => {
      shrink(state, finer);
      return state;
    }, cells[0]);
    const summed = coarse.reduceRight((coarser, scale) => {
      scale.perceive(scale.perception, scale.state, filterTexture, masks[0], coarser);
      return scale.perception;
    }, masks[0]);
    perceive(perception, cells[0], filterTexture, masks[0], summed);
    const last = stages.reduce((source, { run, target, weights }) => {
      run(target, source, weights, masks[0]);
      return target;
    }, perception);
    if (bound) markBeyond(marks, cells[0]);
    change(cells[1], cells[0], last, marks);
    cells.reverse();
    brush[2] = 0;
    brush[3] = (brush[3] % 2 ** 24) + 1;
  };
  let updates = 0;
  const frame = (): void => {
    for (let i = 0; i < 4; i++, updates++) update();
    show({ ...perception, frame: null, width: canvas.width, height: canvas.height }, cells[0], decoderTexture);
    status.textContent = `${updates} updates`;
    requestAnimationFrame(frame);
  };
  canvas.onpointerdown = canvas.onpointermove = ({ buttons, offsetX, offsetY }): void => {
    const scale = size / canvas.clientWidth;
    if (buttons) brush.splice(0, 3, offsetX * scale, offsetY * scale, size / 10);
  };
  // The brush initially covers the grid, so this update seeds every cell.
  update();
  brush[3] = 0;
  frame();
}
