import { once } from 'node:events';
import { createServer } from 'node:http';
import { PbfWriter } from 'pbf';
import { PRETRAINED } from '../../src/ops/networks/pretrained.ts';
import { sizeOf } from '../../src/ops/weights/tensor-spec.ts';
import { randomValues } from './tensors.ts';

function toHalf(value) {
  const exponent = Math.max(-14, Math.floor(Math.log2(Math.abs(value) || 1e-30)));
  return (value < 0 ? 0x8000 : 0) | (((exponent + 14) << 10) + Math.round((Math.abs(value) / 2 ** exponent) * 1024));
}

const ENCODERS = {
  F32: (values) => values,
  F16: (values) => Uint16Array.from(values, toHalf),
  BF16: (values) => Uint16Array.from(new Uint32Array(values.buffer), (bits) => bits >>> 16),
};

/** Laid out as the hub's files are: sorted by name as text, with data that is not 4-byte aligned. */
export function safetensors(tensors, dtype = 'F32') {
  const header = { __metadata__: { format: 'pt' } };
  let offset = 0;
  const parts = tensors
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map(({ name, shape, values }) => {
      const bytes = Buffer.from(ENCODERS[dtype](values).buffer);
      header[name] = { dtype, shape, data_offsets: [offset, (offset += bytes.length)] };
      return bytes;
    });
  let text = JSON.stringify(header);
  while (text.length % 4 !== 1) text += ' ';
  const length = Buffer.alloc(8);
  length.writeBigUInt64LE(BigInt(text.length));
  return Buffer.concat([length, Buffer.from(text), ...parts]);
}

/** A graph of Conv and Relu nodes whose tensors have names of their own, and are stored in reverse. */
export function onnx(tensors, dataField = 9) {
  const node = ([type, ...inputs], out) => {
    for (const input of inputs) out.writeStringField(1, input);
    out.writeStringField(4, type);
  };
  const initializer = ([i, { shape, values }], out) => {
    for (const side of shape) out.writeVarintField(1, side);
    out.writeVarintField(2, 1);
    out.writeBytesField(dataField, new Uint8Array(values.buffer));
    out.writeStringField(8, `t${i}`);
  };
  const graph = (_, out) => {
    for (let i = 0; i < tensors.length; i += 2) {
      out.writeMessage(1, node, ['Conv', 'x', `t${i}`, `t${i + 1}`]);
      out.writeMessage(1, node, ['Relu', 'x']);
    }
    for (const entry of [...tensors.entries()].reverse()) out.writeMessage(5, initializer, entry);
  };
  const model = new PbfWriter();
  model.writeVarintField(1, 3);
  model.writeStringField(2, 'a test');
  model.writeMessage(7, graph);
  return Buffer.from(model.finish());
}

/** Random weights in a real network's shapes. */
export function randomWeights(model, deepest) {
  return PRETRAINED[model].tensors(deepest).map((spec, i) => {
    const range = spec.shape.length > 1 ? Math.sqrt(6 / (spec.shape[1] * spec.shape[2] ** 2)) : 0.1;
    return { ...spec, values: randomValues(sizeOf(spec), i, -range, range) };
  });
}

export const readerOf = (bytes) => async (start, end) => bytes.subarray(start, end);

export function weightsHost(model, tensors, hash = 'random') {
  return {
    describeWeights: async (asked) =>
      asked === model ? { hash, origin: 'a test', tensors: tensors.map(({ name }) => name) } : undefined,
    readWeights: async (_, name) => tensors.find((tensor) => tensor.name === name).values,
  };
}

const PIECE = 65536;

/**
 * A stand-in for the hub on loopback: it redirects to a "CDN" path that serves `file`.
 * Set `ranges` to false to ignore Range, `breaks` to cut that many long responses short, `status` to refuse.
 * `refusals` are answers of `[status, headers]` to give first, `headers` go with the file, and `file` may be replaced.
 */
export async function fakeHub(file) {
  const hub = {
    file,
    headers: {},
    refusals: [],
    ranges: true,
    breaks: 0,
    breakAfter: 50_000,
    status: 0,
    delay: 0,
    sent: 0,
    requests: [],
    url: '',
    close: () => {},
  };
  const server = createServer(async (request, response) => {
    hub.requests.push({ method: request.method, url: request.url, ...request.headers });
    response.setHeader('Access-Control-Allow-Origin', '*');
    if (hub.status) return response.writeHead(hub.status).end();
    response.setHeader('Access-Control-Expose-Headers', 'ETag, Retry-After');
    if (hub.refusals.length > 0) return response.writeHead(...hub.refusals.shift()).end();
    if (request.url !== '/cdn') return response.writeHead(302, { Location: '/cdn' }).end();
    const range = hub.ranges && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range);
    const body = range ? hub.file.subarray(Number(range[1]), Number(range[2]) + 1) : hub.file;
    response.writeHead(range ? 206 : 200, {
      ...hub.headers,
      'Content-Length': body.length,
      ...(range && { 'Content-Range': `bytes ${range[1]}-${range[2]}/${hub.file.length}` }),
    });
    const limit = body.length > hub.breakAfter && hub.breaks-- > 0 ? hub.breakAfter : body.length;
    for (let at = 0; at < limit && !response.destroyed; at += PIECE) {
      const piece = body.subarray(at, Math.min(limit, at + PIECE));
      await new Promise((resolve) => response.write(piece, () => setTimeout(resolve, hub.delay)));
      hub.sent += piece.length;
    }
    return limit < body.length ? response.destroy() : response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  hub.url = `http://127.0.0.1:${server.address().port}`;
  hub.close = () => server.close().closeAllConnections();
  return hub;
}
