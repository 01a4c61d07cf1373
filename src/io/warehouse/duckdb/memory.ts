import { totalmem } from 'node:os';
import { messageOf } from '../../../model/errors.js';

/**
 * Left alone, DuckDB's buffers grow to most of the machine's memory. Under a limit they spill to
 * disk instead, but some work cannot spill, such as filling thousands of columns. That is tried
 * again with DuckDB's usual share. `use` is given the statement that sets the limit.
 */
export async function withinMemory<T>(limit: string, use: (sql: string) => Promise<T>): Promise<T> {
  try {
    return await use(`SET memory_limit = '${limit}'`);
  } catch (error) {
    if (!messageOf(error).includes('Out of Memory Error')) throw error;
    const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
    return use(`SET memory_limit = '${Math.floor(available * 0.8)}B'`);
  }
}
