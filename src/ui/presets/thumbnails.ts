const THUMBNAILS = import.meta.glob<string>('../../../presets/thumbnails/*.webp', {
  eager: true,
  query: '?no-inline',
  import: 'default',
});

/** The address of a small picture that the preset made. */
export function thumbnailOf(preset: string): string {
  return THUMBNAILS[`../../../presets/thumbnails/${preset}.webp`];
}
