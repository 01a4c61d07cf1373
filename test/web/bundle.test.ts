import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../../src/package-root.js';
import { startService } from '../support/service.js';

test('the page carries the licence of each library in it', async () => {
  const { url } = await startService();
  const page = await (await fetch(url)).text();
  for (const name of ['preact', '@dagrejs/dagre', 'eventsource-parser']) {
    expect(page).toContain(
      readFileSync(join(packageRoot, 'node_modules', name, 'LICENSE'), 'utf8'),
    );
  }
});
