import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../../src/package-root.js';

export async function call(url: string, method = 'GET', body?: unknown) {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(url, { method, headers, body: JSON.stringify(body) });
  const text = await response.text();
  if (!response.ok) throw new Error(`${method} ${url} answered ${response.status}: ${text}`);
  return JSON.parse(text);
}

export function sample(name: string) {
  return JSON.parse(readFileSync(join(packageRoot, 'samples', 'couchdb', name), 'utf8'));
}

/** Makes a database with `docs` and, as `_design/careers`, the samples' design document. */
export async function createDatabase(server: string, name: string, docs: unknown[]) {
  await call(`${server}/${name}`, 'PUT');
  await call(`${server}/${name}/_bulk_docs`, 'POST', { docs });
  await call(`${server}/${name}/_design/careers`, 'PUT', sample('design.json'));
}

/** The manual's three requests. */
export const loadSamples = (server: string) =>
  createDatabase(server, 'careers', sample('documents.json').docs);
