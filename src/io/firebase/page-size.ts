import { invalidPipeline } from '../../model/errors.js';

const LARGEST = 100_000;

export function checkedPageSize(pageSize = 1000): number {
  if (Number.isInteger(pageSize) && pageSize >= 1 && pageSize <= LARGEST) return pageSize;
  throw invalidPipeline(`Option \`pageSize\` must be a whole number from 1 to ${LARGEST}.`);
}
