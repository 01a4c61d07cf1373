import { readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { codeOf, HeadgateError, messageOf } from '../src/model/errors.js';

function read(file: string): string {
  try {
    const bytes = readFileSync(file);
    // PowerShell writes UTF-16. The decoder drops a byte-order mark.
    return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
  } catch (cause) {
    // A folder named .env is somebody's Python environment.
    if (codeOf(cause) === 'ENOENT' || codeOf(cause) === 'EISDIR') return '';
    throw new HeadgateError('invalid_config', `Cannot read ${file}: ${messageOf(cause)}`);
  }
}

/** Sets the variables that are still unset from the working directory's files. */
export function loadEnvFiles(): void {
  for (const file of ['.env.local', '.env']) {
    for (const [name, value] of Object.entries(parseEnv(read(file)))) process.env[name] ??= value;
  }
}
