export interface Migration {
  name: string;
  apply(document: Record<string, unknown>): Record<string, unknown>;
}

/** Entry n turns version n + 1 into version n + 2. Only ever append, and keep a fixture of the version left behind. */
export const MIGRATIONS: readonly Migration[] = [];

export const FORMAT_VERSION = MIGRATIONS.length + 1;
