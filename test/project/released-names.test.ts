// What a release has offered stays. `npm run record:release` adds a new release's names to the list.
import { expect, test } from 'vitest';
import { namesOf, releasedNames } from '../../scripts/released-names.js';
import { registry } from '../../src/nodes/catalog/registry.ts';

test('every released command, flag, export, node, port, parameter, default, preset and control is still there', () => {
  const released = releasedNames();
  expect(Object.keys(released)).toEqual(
    expect.arrayContaining(['command texloom run', 'package values', 'node blur', 'preset gram']),
  );
  const present = namesOf('.', registry);
  const gone = Object.entries<string[]>(released).flatMap(([subject, facts]) =>
    present[subject]
      ? facts.filter((fact) => !present[subject].includes(fact)).map((fact) => `${subject}, ${fact}`)
      : subject,
  );
  expect(gone).toEqual([]);
});
