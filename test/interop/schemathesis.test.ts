import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/context.js';
import { spawnService } from '../support/service.js';
import { installPip, run, useTool } from '../support/tools.js';

const CHECKS = [
  'no_fault_of_the_service',
  'status_code_conformance',
  'content_type_conformance',
  'response_headers_conformance',
  'response_schema_conformance',
  'ignored_auth',
];

// Most made-up runs fail, and 500 is the specified answer to a trigger that waited for one.
const SERVER_ERROR_CHECK = `
import schemathesis

@schemathesis.check
def no_fault_of_the_service(ctx, response, case):
    assert response.status_code < 500 or response.json()["code"] == "run_failed", "Server error"
`;

const schemathesis = useTool(async () => ({
  venv: await installPip('schemathesis', ['schemathesis==4.32.5'], { python: '3.11' }),
}));

test(
  'Schemathesis finds no server error, and no answer that breaks /openapi.json',
  { timeout: 900_000 },
  async () => {
    const api = await spawnService({
      HEADGATE_AUTH: 'token',
      HEADGATE_TOKEN: 'token',
      HEADGATE_PROJECTS: 'no-project',
    });
    const { id } = await api.run('author-wordcount');
    const folder = scratchFolder();
    // A real run's id takes the routes of runs past their 404.
    writeFileSync(
      join(folder, 'schemathesis.toml'),
      `[parameters]
     "query.wait" = 0.05

     [[operations]]
     include-path-regex = "/runs/.id."
     parameters = { "path.id" = "${id}", "path.index" = 0 }`,
    );

    writeFileSync(join(folder, 'checks.py'), SERVER_ERROR_CHECK);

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
      { cwd: folder, env: { ...process.env, SCHEMATHESIS_HOOKS: 'checks' } },
    ).catch((error: unknown) => {
      throw new Error((error as { stdout: string }).stdout, { cause: error });
    });
    expect(report).toMatch(/\d{3,} generated, \d+ passed/);
    expect(api.output.stdout).not.toContain('"code":"internal"');
  },
);
