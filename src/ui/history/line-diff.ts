export interface ChangedLine {
  kind: 'removed' | 'added';
  text: string;
}

function linesOf(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

/** The lines outside a longest common subsequence, in order. Blank lines and indentation do not count. */
export function lineDiff(before: string, after: string): ChangedLine[] {
  const a = linesOf(before);
  const b = linesOf(after);
  const common = Array.from({ length: a.length + 1 }, () => new Uint32Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--)
    for (let j = b.length - 1; j >= 0; j--)
      common[i][j] = a[i] === b[j] ? common[i + 1][j + 1] + 1 : Math.max(common[i + 1][j], common[i][j + 1]);
  const changed: ChangedLine[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    if (a[i] === b[j]) [i, j] = [i + 1, j + 1];
    else if (j === b.length || (i < a.length && common[i + 1][j] >= common[i][j + 1]))
      changed.push({ kind: 'removed', text: a[i++] });
    else changed.push({ kind: 'added', text: b[j++] });
  }
  return changed;
}
