import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/context.js';
import { spawnService } from '../support/service.js';
import { installPip, run, useTool } from '../support/tools.js';

const CHECKS = [
  'not_a_server_error',
  'status_code_conformance',
  'content_type_conformance',
  'response_headers_conformance',
  'response_schema_conformance',
  'ignored_auth',
];

const schemathesis = useTool(async () => ({
  venv: await installPip('schemathesis', ['schemathesis==4.32.5']),
}));

test(
  'Schemathesis finds no server error, and no answer that breaks /openapi.json',
  { timeout: 900_000 },
  async () => {
    const api = await spawnService({ HEADGATE_AUTH: 'token', HEADGATE_TOKEN: 'token' });
    const { id } = await api.run('author-wordcount');
    const folder = scratchFolder();
    // With `wait`, a 500 is the documented answer for a run that fails, as most made-up ones do.
    // A real run's id takes the routes of runs past their 404.
    writeFileSync(
      join(folder, 'schemathesis.toml'),
      `[parameters]
     "query.wait" = 0

     [[operations]]
     include-path-regex = "/runs/.id."
     parameters = { "path.id" = "${id}", "path.index" = 0 }`,
    );

    const report = await run(
      join(schemathesis.venv, 'bin/schemathesis'),
      [
        ...[
          'run',
          `${api.url}/openapi.json`,
          '--url',
          api.url,
          '--header',
          'Authorization: Bearer token',
        ],
        ...['--checks', CHECKS.join(), '--seed', '1', '--max-examples', '30', '--no-color'],
      ],
      { cwd: folder },
    ).catch((error: unknown) => {
      throw new Error((error as { stdout: string }).stdout, { cause: error });
    });
    console.log(report);
    expect(report).toMatch(/\d{3,} generated, \d+ passed/);
    expect(api.output.stdout).not.toContain('"code":"internal"');
  },
);
