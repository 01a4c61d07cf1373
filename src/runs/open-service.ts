import { HeadgateError, messageOf } from '../model/errors.js';
import { Background } from './background.js';
import { loadConfig, type Config } from './config.js';
import { Leases } from './state/leases.js';
import { Ledger } from './state/ledger.js';
import { Registry } from './registry.js';
import { openRunners, type Runners } from './runners.js';
import { startService } from './running-service.js';
import type { Service, ServiceSetup } from './service.js';
import { openStore } from './stores/open-store.js';
import type { RunStore } from './stores/store.js';

/** Where the outside parts come from. Tests wrap them to inject faults. */
export interface Suppliers {
  readonly openStore: (config: Config) => Promise<RunStore>;
  readonly openRunners: (config: Config) => Runners;
}

async function loadRegistry(config: Config): Promise<Registry> {
  const registry = new Registry(config);
  await registry.load();
  try {
    if (config.env.HEADGATE_DEFAULT_PIPELINE) registry.get(config.defaultPipeline);
  } catch (error) {
    throw new HeadgateError('invalid_config', `HEADGATE_DEFAULT_PIPELINE: ${messageOf(error)}`);
  }
  return registry;
}

export async function openService(
  { env, log, role, warm = role === 'server' }: ServiceSetup,
  suppliers: Suppliers = { openStore, openRunners },
): Promise<Service> {
  const config = loadConfig(env);
  const runners = suppliers.openRunners(config);
  try {
    if (warm && config.options.runner === 'local') runners.warm();
    const registry = await loadRegistry(config);
    const store = await suppliers.openStore(config);
    const ledger = new Ledger(store, config.webhook !== undefined);
    const [leases, background] = [new Leases(config), new Background(log)];
    return startService(
      { config, log, store, ledger, registry, runners, leases, background },
      role,
    );
  } catch (error) {
    await runners.close();
    throw error;
  }
}
