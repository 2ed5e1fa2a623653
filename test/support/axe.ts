import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** What axe rates serious or critical on the page as it is, in both themes. */
export async function seriousViolations(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);
  const findings = [];
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`[data-theme=${colorScheme}]`).waitFor();
    // The themes differ only in colours, so the other rules run once.
    const only = colorScheme === 'dark' && { runOnly: ['color-contrast', 'link-in-text-block'] };
    const { violations } = await page.evaluate((options) => window.axe.run(options), {
      resultTypes: ['violations'],
      ...only,
    });
    for (const { id, impact, nodes } of violations)
      if (['serious', 'critical'].includes(impact))
        findings.push(`${colorScheme}: ${id} at ${nodes.map(({ target }) => target).join(' | ')}`);
  }
  return findings;
}
