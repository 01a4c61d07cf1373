import { useTool } from '../../support/tools.js';
import { startFlink, startPrism, startSpark } from './servers.js';

/** Starts an engine for the enclosing suite. Its `env` points Headgate at it. */
export function useEngine<T extends object>(start: () => Promise<T>): T {
  if (!process.env.ENGINE_TESTS) {
    throw new Error('Use `npm run test:engines -- FILE`, which keeps job servers off the network.');
  }
  return useTool(start);
}

export const usePrism = () => useEngine(startPrism);
export const useFlink = () => useEngine(() => startFlink());
export const useSpark = () => useEngine(startSpark);
