// A deployment replaces the app's hashed files, so a tab that was open before it asks for files that are gone.

export const LOAD_FAILURE =
  'A part of Texloom could not be loaded. A new version has probably been published, or the connection is down.';

/** The errors of a failed dynamic import in Chromium and Firefox, in Safari, and in Vite's preloader. */
const IMPORT_ERROR =
  /((Failed to fetch|error loading) dynamically imported module:?( \S+)?|Importing a module script failed\.?|'[^']*' is not a valid JavaScript MIME type\.?|Unable to preload CSS for \S+)/;

/** Replaces the browser's words for a failed import by `LOAD_FAILURE`. */
export function explainLoadFailure(message: string): string {
  return message.replace(IMPORT_ERROR, LOAD_FAILURE);
}

export function isLoadFailure(message: string): boolean {
  return explainLoadFailure(message).includes(LOAD_FAILURE);
}
