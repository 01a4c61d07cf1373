import { join } from 'node:path';
import type { Config } from '../config.js';
import type { RunStore } from './store.js';

/** Loads only the store that is used. */
export async function openStore(config: Config): Promise<RunStore> {
  switch (config.store) {
    case 'memory':
      return new (await import('./memory-store.js')).MemoryStore();
    case 'sqlite':
      return (await import('./sqlite-store.js')).SqliteStore.open(
        join(config.dataFolder, 'runs.db'),
      );
    case 'datastore':
      return (await import('./datastore-store.js')).DatastoreStore.open(config);
  }
}
