import type { Background } from './background.js';
import type { Config } from './config.js';
import type { Leases } from './state/leases.js';
import type { Ledger } from './state/ledger.js';
import type { Registry } from './registry.js';
import type { Runners } from './runners.js';
import type { ServiceLogger } from './service.js';
import type { RunStore } from './stores/store.js';

/** The parts that one open service is built on. */
export interface Instance {
  readonly config: Config;
  readonly log: ServiceLogger;
  readonly store: RunStore;
  readonly ledger: Ledger;
  readonly registry: Registry;
  readonly runners: Runners;
  readonly leases: Leases;
  readonly background: Background;
}
