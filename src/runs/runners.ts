import { HeadgateError } from '../model/errors.js';
import { LocalRunner } from '../runners/local/local-runner.js';
import type { Runner } from '../runners/runner.js';
import type { Config } from './config.js';
import type { Options } from './options.js';

export interface Runners {
  get(name: Options['runner']): Promise<Runner>;
  /** Starts the local runner's threads ahead of the first run. */
  warm(): void;
  close(): Promise<void>;
}

export function openRunners(config: Config): Runners {
  const local = new LocalRunner(config.localRunner);
  return {
    get: (name) =>
      name === 'local'
        ? Promise.resolve(local)
        : Promise.reject(
            new HeadgateError('not_configured', `The ${name} runner is not available.`),
          ),
    warm: () => local.warm(),
    close: () => local.close(),
  };
}
