import { printJson, printLines, table } from './terminal.js';
import { withService } from './with-service.js';

export function list({ json }: { json?: true }): Promise<void> {
  return withService((service) => {
    const pipelines = service.pipelines();
    if (json) return printJson(pipelines);
    const rows = pipelines.map(({ name, description }) => [name, description]);
    printLines(table(['PIPELINE', 'DESCRIPTION'], rows));
  });
}
