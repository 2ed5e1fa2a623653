export interface Migration {
  name: string;
  apply(document: Record<string, unknown>): Record<string, unknown>;
}

/** Entry n turns version n + 1 into version n + 2. Only ever append, and keep a fixture of the version left behind. */
export const MIGRATIONS: readonly Migration[] = [
  // Format 2 only adds fields. Its number makes a reader of format 1 refuse them, where it would drop them.
  { name: 'interactive lessons', apply: (document) => document },
];
