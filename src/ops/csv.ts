/** Text is quoted, and kept from being taken for a formula by a spreadsheet. */
function cellOf(value: string | number): string {
  if (typeof value === 'number') return Number.isNaN(value) ? '' : String(value);
  const safe = /^[\s=+\-@\uFF1D\uFF0B\uFF0D\uFF20]/.test(value) ? `'${value}` : value;
  // A spreadsheet may be set to split at semicolons or tabs, and then ignores the quotes.
  return /^[\w.@]*$/.test(safe)
    ? safe
    : `"${safe.replace(/([;\t\r\n]\s*"*)(?=[=+\-@])/g, "$1'").replaceAll('"', '""')}"`;
}

export function csvLine(cells: (string | number)[]): string {
  return `${cells.map(cellOf).join(',')}\r\n`;
}
