import { get, path } from '../api/request.js';
import { hasEnded, type Preview, type Run } from '../api/types.js';
import { useResource } from '../api/use-resource.js';
import { asText, plural } from '../format.js';
import { Empty, Loaded, Scroller } from '../ui/layout.js';

const TABLE_KINDS = ['bigquery', 'duckdb'];

function Cell({ value }: { value: unknown }) {
  if (value === null || value === undefined) return <td class="null">null</td>;
  const text = asText(value);
  return (
    <td class={typeof value === 'number' ? 'number' : undefined} title={text}>
      {text}
    </td>
  );
}

function Rows({ preview: { columns, rows }, target }: { preview: Preview; target: string }) {
  if (rows.length === 0) return <p class="note">The table is empty now.</p>;
  const isNumeric = (column: string) => rows.some((row) => typeof row[column] === 'number');
  return (
    <>
      <Scroller title={`Rows of ${target}`}>
        <table class="data">
          <thead>
            <tr>
              {columns.map((column) => (
                <th class={isNumeric(column) ? 'number' : undefined}>{column}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr>
                {columns.map((column) => (
                  <Cell value={row[column]} />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      <p class="note">{plural(rows.length, 'row')} of the table as it is now.</p>
    </>
  );
}

function TablePreview({ id, index, target }: { id: string; index: number; target: string }) {
  const preview = useResource(
    (signal) => get<Preview>(path`/runs/${id}/outputs/${index}/preview`, signal),
    [id, index],
  );
  return <Loaded from={preview}>{(data) => <Rows preview={data} target={target} />}</Loaded>;
}

function whyNone(run: Run): string {
  if (run.options.dryRun)
    return 'A dry run commits nothing. Its log says what it would have written.';
  if (!hasEnded(run)) return 'Rows are committed once every step has succeeded.';
  return run.state === 'succeeded' ? 'The run wrote nothing.' : 'Nothing was committed.';
}

export function Outputs({ run }: { run: Run }) {
  if (run.outputs.length === 0) return <Empty title="No outputs">{whyNone(run)}</Empty>;
  return (
    <ul class="outputs">
      {run.outputs.map(({ kind, target, rows }, index) => (
        <li>
          <div class="target">
            <span class="tag">{kind}</span>
            <code>{target}</code>
            <span class="muted">{plural(rows, 'row')}</span>
          </div>
          {TABLE_KINDS.includes(kind) && <TablePreview id={run.id} index={index} target={target} />}
        </li>
      ))}
    </ul>
  );
}
