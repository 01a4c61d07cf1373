import { couchDatabase, couchView, reject, z, type CouchRow } from 'headgate';

/** Where the careers view is. The defaults are the names that the samples are loaded under. */
export const careersParams = z.object({
  database: couchDatabase().default('careers').describe('The CouchDB database.'),
  design: z.string().min(1).default('careers').describe('The design document.'),
  view: z.string().min(1).default('by_user').describe('The view in that design document.'),
});

export function careersView({ database, design, view }: z.output<typeof careersParams>) {
  return couchView({ database, design, view, raw: true });
}

export function toCareer({ id, value }: CouchRow<string, string>) {
  const parts = id.split('..');
  const [client, user_id, docName] = parts;
  if (!client || !user_id || !docName || parts.length > 3) {
    reject('the id is not of the form client..user_id..doc_name');
  }
  return { user_id, client, value: toColumn(value) };
}

/** A string or null stands for itself. Anything else stays the JSON text that CouchDB sent. */
function toColumn(json: string): string | null {
  return json.startsWith('"') || json === 'null' ? (JSON.parse(json) as string | null) : json;
}
