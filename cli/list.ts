import { printJson, printLines, table } from './terminal.js';
import { withService } from './with-service.js';

export function list({ json }: { json?: true }): Promise<void> {
  return withService((service) => {
    const pipelines = service.pipelines();
    const rows = pipelines.map(({ name, description }) => [name, description]);
    if (json) printJson(pipelines);
    else printLines(table(['PIPELINE', 'DESCRIPTION'], rows));
  });
}
