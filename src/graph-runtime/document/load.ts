import { isValid, toUint8Array } from 'js-base64';
import { sha256 } from 'hash-wasm';
import { checkGroups } from '../groups/definitions.ts';
import { DocumentError } from './errors.ts';
import { decodeText, parseJson, validate } from './json.ts';
import { isLink, readLink } from './link.ts';
import { type Migration, MIGRATIONS } from './migrations.ts';
import { isPng, readEmbeddedText } from './png-chunk.ts';
import { assetsSchema, type Bundle, documentSchema, FORMAT, type Graph } from './schema.ts';

function migrate(raw: unknown, migrations: readonly Migration[]): Record<string, unknown> {
  if (typeof raw !== 'object' || raw === null || !('format' in raw) || raw.format !== FORMAT) {
    throw new DocumentError(`This is not a Texloom document: it lacks "format": "${FORMAT}".`);
  }
  const version = 'version' in raw ? raw.version : undefined;
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
    throw new DocumentError('The document\'s "version" must be a whole number from 1.');
  }
  if (version > migrations.length + 1) {
    throw new DocumentError(
      `This document is in format ${version}, and this Texloom reads up to ${migrations.length + 1}. Update Texloom to open it.`,
    );
  }
  return migrations
    .slice(version - 1)
    .reduce<Record<string, unknown>>((document, migration) => migration.apply(document), raw);
}

function assertUnique(kind: string, names: string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) throw new DocumentError(`Two ${kind} are called "${name}".`);
    seen.add(name);
  }
}

function checkReferences({ nodes, controls, annotations = [] }: Graph): void {
  assertUnique(
    'nodes',
    [...nodes, ...annotations].map(({ id }) => id),
  );
  assertUnique(
    'controls',
    controls.map(({ name }) => name),
  );
  const ids = new Set(nodes.map(({ id }) => id));
  for (const { name, targets } of controls) {
    const lost = targets.find(({ node }) => !ids.has(node));
    if (lost)
      throw new DocumentError(`The control "${name}" is bound to "${lost.node}", which is not in the document.`);
  }
}

function contentOf(source: string | Uint8Array): string | Uint8Array | undefined {
  if (typeof source !== 'string') return isPng(source) ? readEmbeddedText(source) : contentOf(decodeText(source));
  return isLink(source.trimStart()) ? readLink(source) : source;
}

/**
 * The single loader for presets, files, pictures, links, the clipboard and autosaves.
 * It checks the format only: what is wrong with a single
 * node shows on that node, so that the rest of the document still opens.
 */
export async function loadDocument(source: string | Uint8Array, migrations = MIGRATIONS): Promise<Bundle> {
  const text = contentOf(source);
  if (text === undefined) throw new DocumentError('This PNG carries no Texloom graph.');
  const raw = migrate(parseJson(text), migrations);
  const document = validate(documentSchema, raw);
  const { groups = [] } = document;
  [document, ...groups].forEach(checkReferences);
  assertUnique(
    'groups',
    groups.map(({ id }) => id),
  );
  checkGroups(document);
  const assets = new Map<string, Uint8Array>();
  for (const [hash, data] of Object.entries(validate(assetsSchema, raw).assets)) {
    const bytes = isValid(data) && toUint8Array(data);
    if (!bytes || (await sha256(bytes)) !== hash)
      throw new DocumentError(`The file ${hash.slice(0, 8)}… inside the document is damaged.`);
    assets.set(hash, bytes);
  }
  return { document, assets };
}
