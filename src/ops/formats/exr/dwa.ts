// DWAA and DWAB. Rules in each chunk assign a channel, by name and type, to cosine transforms, to runs or to Deflate.
import { viewOf } from '../bytes.ts';
import { damaged, unsupported } from '../refusals.ts';
import { inflateExactly, rawBytes, undoDifferences, type Unpacker, unpackRuns, wrongLength } from './block.ts';
import { unpackCosines } from './dwa-cosines.ts';
import { type ExrChannel, nameAt, PIXEL_TYPES } from './header.ts';
import { unpackHuffman } from './huffman.ts';

const HEADER_BYTES = 88;
const SCHEMES = ['deflate', 'cosines', 'runs'] as const;

interface Assignment {
  scheme: (typeof SCHEMES)[number];
  layer: string;
  /** 0, 1 or 2 for red, green or blue; otherwise -1. */
  colour: number;
}

function assign({ name, type }: ExrChannel, rules: Uint8Array): Assignment {
  const dot = name.lastIndexOf('.');
  const suffix = name.slice(dot + 1);
  const assignment: Assignment = { scheme: 'deflate', layer: name.slice(0, Math.max(0, dot)), colour: -1 };
  for (let at = 0; at < rules.length; at += 2) {
    const wanted = nameAt(rules, at);
    at += wanted.length + 1;
    const flags = rules[at];
    const scheme = SCHEMES.at((flags >> 2) & 3);
    if (!scheme) throw damaged('EXR', 'a DWA rule is unknown');
    const matches = flags & 1 ? suffix.toLowerCase() === wanted.toLowerCase() : suffix === wanted;
    if (matches && PIXEL_TYPES[rules[at + 1]] === type) Object.assign(assignment, { scheme, colour: (flags >> 4) - 1 });
  }
  if (assignment.scheme === 'cosines' && type === 'uint') throw damaged('EXR', 'a DWA rule is unknown');
  return assignment;
}

/** The indices of the channels that are transformed together, in their stored order: triples first. */
function cosineGroups(assignments: Assignment[]): number[][] {
  const lossy = [...assignments.keys()].filter((c) => assignments[c].scheme === 'cosines');
  const triples = [...new Set(assignments.map(({ layer }) => layer))]
    .map((layer) =>
      [0, 1, 2].flatMap(
        (colour) => lossy.find((c) => assignments[c].layer === layer && assignments[c].colour === colour) ?? [],
      ),
    )
    .filter(({ length }) => length === 3);
  const grouped = new Set(triples.flat());
  return [...triples, ...lossy.filter((c) => !grouped.has(c)).map((c) => [c])];
}

export const unpackDwa: Unpacker = (packed, block) => {
  const view = viewOf(packed);
  const [
    version,
    plainBytes,
    plainPacked,
    acPacked,
    dcPacked,
    runsPacked,
    runsBytes,
    runsRaw,
    acCount,
    dcCount,
    acMethod,
  ] = Array.from({ length: HEADER_BYTES / 8 }, (_, i) => Number(view.getBigUint64(8 * i, true)));
  if (version !== 2) throw unsupported('EXR', `version ${version} of DWA compression`);
  const { channels } = block;
  const pixels = block.width * block.height;
  let at = HEADER_BYTES + view.getUint16(HEADER_BYTES, true);
  const assignments = channels.map((channel) => assign(channel, packed.subarray(HEADER_BYTES + 2, at)));
  const channelsWith = (scheme: Assignment['scheme']): ExrChannel[] =>
    channels.filter((_, c) => assignments[c].scheme === scheme);
  const isSound =
    dcCount === Math.ceil(block.width / 8) * Math.ceil(block.height / 8) * channelsWith('cosines').length &&
    acCount <= 63 * dcCount &&
    plainBytes === rawBytes({ ...block, channels: channelsWith('deflate') }) &&
    runsRaw === rawBytes({ ...block, channels: channelsWith('runs') }) &&
    runsBytes <= 2 * runsRaw;
  if (!isSound) throw wrongLength();
  const [plainPart, acPart, dcPart, runsPart] = [plainPacked, acPacked, dcPacked, runsPacked].map((length) =>
    packed.subarray(at, (at += length)),
  );
  const halves = ({ buffer, byteOffset, length }: Uint8Array): Uint16Array =>
    new Uint16Array(buffer, byteOffset, length / 2);
  const coefficients = {
    dc: halves(undoDifferences(inflateExactly(dcPart, 2 * dcCount))),
    ac: acMethod === 0 && acCount > 0 ? unpackHuffman(acPart, acCount) : halves(inflateExactly(acPart, 2 * acCount)),
    dcAt: 0,
    acAt: 0,
  };
  const planes: Uint8Array[] = [];
  for (const group of cosineGroups(assignments)) {
    const unpacked = unpackCosines(coefficients, { ...block, channels: group.map((c) => channels[c]) });
    group.forEach((c, i) => (planes[c] = unpacked[i]));
  }
  const plain = inflateExactly(plainPart, plainBytes);
  const runs = unpackRuns(inflateExactly(runsPart, runsBytes), runsRaw);
  let plainAt = 0;
  let runsAt = 0;
  for (const [c, { size }] of channels.entries()) {
    if (assignments[c].scheme === 'deflate') planes[c] = plain.subarray(plainAt, (plainAt += pixels * size));
    if (assignments[c].scheme !== 'runs') continue;
    // The runs hold all the lowest bytes first.
    const plane = (planes[c] = new Uint8Array(pixels * size));
    for (let byte = 0; byte < size; byte++) for (let i = 0; i < pixels; i++) plane[i * size + byte] = runs[runsAt++];
  }
  return planes;
};
