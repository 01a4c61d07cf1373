import type { Cursor } from '../src/runs/schemas.js';
import { oneLine, printJson, printLines, shortened, table } from './terminal.js';
import { withService } from './with-service.js';

function cursorTable(all: readonly Cursor[]): string[] {
  if (all.length === 0) return ['No run has left a cursor.'];
  const rows = all.map(({ name, pipeline, updatedAt, value }) => [
    name,
    pipeline,
    updatedAt,
    shortened(JSON.stringify(value), 60),
  ]);
  return table(['CURSOR', 'PIPELINE', 'UPDATED', 'POSITION'], rows);
}

export function cursors({ reset, json }: { reset?: string; json?: true }): Promise<void> {
  return withService(async (service) => {
    if (reset !== undefined) await service.resetCursor(reset);
    if (json) printJson(await service.cursors());
    else if (reset === undefined) printLines(cursorTable(await service.cursors()));
    else printLines([`Reset ${oneLine(reset)}. Its next run reads everything.`]);
  });
}
