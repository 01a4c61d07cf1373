import { openService } from '../src/runs/open-service.js';
import type { Service, ServiceLogger } from '../src/runs/service.js';
import { printable, printLines } from './terminal.js';

const ignore = () => undefined;

/** A command reports on its own run, so of the service's log it shows only what went wrong. */
function complain(fields: object, message: string): void {
  if (!('runId' in fields)) printLines([printable(message)], process.stderr);
}

const log: ServiceLogger = { debug: ignore, info: ignore, warn: complain, error: complain };

/** Opens the service for one command. It takes no run from the queue but those it triggers. */
export async function withService(
  use: (service: Service) => Promise<void> | void,
  { warm = false } = {},
): Promise<void> {
  const service = await openService({ env: process.env, log, role: 'command', warm });
  try {
    await use(service);
  } finally {
    await service.shutdown();
  }
}
