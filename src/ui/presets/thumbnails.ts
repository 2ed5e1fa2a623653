const THUMBNAILS = import.meta.glob<string>('../../../presets/thumbnails/*.webp', {
  eager: true,
  query: '?no-inline',
  import: 'default',
});

/** The URL of a preset's thumbnail. */
export function thumbnailOf(preset: string): string {
  return THUMBNAILS[`../../../presets/thumbnails/${preset}.webp`];
}
