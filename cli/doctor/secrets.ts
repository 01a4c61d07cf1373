import { unescape as unescaped } from 'node:querystring';
import type { Environment } from '../../src/model/context.js';

const SECRET = /TOKEN|SECRET|PASSWORD|KEY$|^auth$/i;
/** A shorter value would blot out parts of ordinary words. */
const SHORTEST = 4;

function secretsIn([name, value = '']: [string, string | undefined]): string[] {
  if (SECRET.test(name)) return [value.trim()];
  if (!URL.canParse(value)) return [];
  const { password, searchParams } = new URL(value);
  return [password, unescaped(password), ...[...searchParams].flatMap(secretsIn)];
}

/** The connectors quote no secret, but a server's answer or a user's module may. */
export function withoutSecrets(text: string, env: Environment): string {
  return Object.entries(env)
    .flatMap(secretsIn)
    .filter((secret) => secret.length >= SHORTEST)
    .sort((a, b) => b.length - a.length)
    .reduce((safe, secret) => safe.replaceAll(secret, '***'), text);
}
