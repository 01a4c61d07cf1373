import { JsonScanner } from './json-scanner.js';

/** `key`, `value` and `doc` are JSON text. A reduced row has the id `''`. */
export interface RawRow {
  readonly id: string;
  readonly key: string;
  readonly value: string;
  readonly doc: string | null;
}

export interface Page {
  readonly rows: RawRow[];
  /** The rows in the whole view, and those before this page. Not every server tells. */
  readonly total: number | undefined;
  readonly offset: number | undefined;
}

/** Reads a reply from a view or `_all_docs`. */
export function parsePage(body: string): Page {
  const { items, fields } = parseListing(body, 'rows', readRow);
  const count = (name: string) => {
    const value = Number(fields.get(name));
    return Number.isInteger(value) ? value : undefined;
  };
  return { rows: items, total: count('total_rows'), offset: count('offset') };
}

/** Reads an object that holds one long list. Its other fields are given as JSON text. */
export function parseListing<T>(body: string, list: string, readItem: (json: JsonScanner) => T) {
  const json = new JsonScanner(body);
  const fields = new Map<string, string>();
  let items: T[] | undefined;
  for (let more = json.enter('{'); more; more = json.more('}')) {
    const name = json.name();
    if (name === list) {
      items = [];
      for (let item = json.enter('['); item; item = json.more(']')) items.push(readItem(json));
    } else fields.set(name, json.text());
  }
  json.end();
  const error = fields.get('error');
  if (error !== undefined) throw new SyntaxError(`it ends in the error ${error}`);
  if (items === undefined) throw new SyntaxError(`it has no "${list}"`);
  return { items, fields };
}

function readRow(json: JsonScanner): RawRow {
  let id = '';
  let key = 'null';
  let value = 'null';
  let doc = 'null';
  for (let more = json.enter('{'); more; more = json.more('}')) {
    const name = json.name();
    if (name === 'id') id = json.string();
    else if (name === 'key') key = json.text();
    else if (name === 'value') value = json.text();
    else if (name === 'doc') doc = json.text();
    else if (name === 'error') {
      // Asking for an id that does not exist is no fault. Any other error stands for lost rows.
      const error = json.text();
      if (error !== '"not_found"') throw new SyntaxError(`it has the error ${error} for a row`);
    } else json.text();
  }
  return { id, key, value, doc: doc === 'null' ? null : doc };
}
