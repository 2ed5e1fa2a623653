/** The folders and files in a backup, beside its documents. */
export const BACKUP_PATHS = {
  library: 'library/',
  history: 'history/',
  /** The text of records that could not be parsed. */
  unreadable: 'unreadable/',
  /** Assets by hash, for the documents that could not be read, and within `history` for its runs. */
  assets: 'assets/',
  report: 'MISSING.txt',
};
