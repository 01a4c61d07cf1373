import { oneLine, printJson, printLines, shortened, table } from './terminal.js';
import { withService } from './with-service.js';

export function cursors({ reset, json }: { reset?: string; json?: true }): Promise<void> {
  return withService(async (service) => {
    if (reset !== undefined) {
      await service.resetCursor(reset);
      if (!json) return printLines([`Reset ${oneLine(reset)}. Its next run reads everything.`]);
    }
    const all = await service.cursors();
    if (json) return printJson(all);
    if (all.length === 0) return printLines(['No run has left a cursor.']);
    const rows = all.map(({ name, pipeline, updatedAt, value }) => [
      name,
      pipeline,
      updatedAt,
      shortened(JSON.stringify(value), 60),
    ]);
    printLines(table(['CURSOR', 'PIPELINE', 'UPDATED', 'POSITION'], rows));
  });
}
