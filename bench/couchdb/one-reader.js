// The peer: pages through a view by key, as CouchDB's manual advises, and writes the rows to a file.
import { open } from 'node:fs/promises';

const PAGE_SIZE = 1000;
const [view, output] = process.argv.slice(2);
const file = await open(output, 'w');

let next;
do {
  const start = next && { startkey: JSON.stringify(next.key), startkey_docid: next.id };
  const query = new URLSearchParams({ limit: String(PAGE_SIZE + 1), ...start });
  const { rows } = await (await fetch(`${view}?${query}`)).json();
  next = rows.length > PAGE_SIZE && rows.pop();

  const lines = rows.map(({ id, value }) => {
    const [client, user] = id.split('..');
    return `${user} ${client} ${JSON.stringify(value)}\n`;
  });
  await file.write(lines.join(''));
} while (next);
await file.close();
