/** Remembers a pure function's latest results, so that tables are not rebuilt on every step of a solver. */
export function memoize<Key extends (string | number | boolean)[], Result>(
  compute: (...key: Key) => Result,
  entries = 256,
): (...key: Key) => Result {
  const results = new Map<string, Result>();
  return (...key) => {
    const name = key.join();
    const known = results.get(name);
    if (known !== undefined) return known;
    if (results.size >= entries) results.clear();
    const result = compute(...key);
    results.set(name, result);
    return result;
  };
}
