const files = import.meta.glob<string>('../../../presets/*.texloom.json', {
  eager: true,
  query: '?raw',
  import: 'default',
});

/** Each preset's text by its name. They go through the same loader as any document. */
export const presets: ReadonlyMap<string, string> = new Map(
  Object.entries(files)
    .map(([path, text]): [string, string] => [path.slice(path.lastIndexOf('/') + 1, -'.texloom.json'.length), text])
    .sort(([a], [b]) => (a < b ? -1 : 1)),
);
