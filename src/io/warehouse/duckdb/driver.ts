import { createRequire } from 'node:module';
import type * as Driver from '@duckdb/node-api';

// An `import` of this CommonJS package would parse each of its files twice, to find their exports.
const driver = createRequire(import.meta.url)('@duckdb/node-api') as typeof Driver;

export const { DuckDBInstance, DuckDBTypeId: Id, LIST, listValue, VARCHAR } = driver;
