import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findJava, findOnPath, MissingToolchain } from '../tools.js';

/** An emulator lives for seconds, so a quick start matters more than peak speed. */
const QUICK_START = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

/**
 * The command that runs one of Google's emulators. They come only with gcloud, but its wrapper
 * would leave the JVM behind when killed, so the jar is run directly. `folder` is under
 * gcloud's `platform/`, and starts with the component's name.
 */
export function gcloudJar(folder: string, jarName: RegExp) {
  const gcloud = findOnPath('gcloud');
  const path = gcloud && join(dirname(realpathSync(gcloud)), '../platform', folder);
  const jar = path && existsSync(path) && readdirSync(path).find((name) => jarName.test(name));
  if (!jar) {
    const component = folder.replace(/\/.*/, '');
    throw new MissingToolchain(`Install gcloud, then: gcloud components install ${component}`);
  }
  return { java: findJava(), flags: QUICK_START, jar: join(path, jar) };
}
