import { createHash } from 'node:crypto';
import { rawOrder, toJson, viewOrder } from './collation.js';

export interface Doc {
  _id: string;
  [field: string]: unknown;
}

export interface Row {
  id: string;
  key: unknown;
  value: unknown;
}

export interface View {
  map: (doc: Doc, emit: (key: unknown, value?: unknown) => void) => void;
  /** Gives the view the `_count` reduce function. */
  counts?: boolean;
}

let created = 1_700_000_000;

export class Database {
  /** The latest revision of every document, tombstones too, in the order of their changes. */
  readonly entries = new Map<string, { doc: Doc; rev: string; seq: number }>();
  readonly revisions = new Set<string>();
  readonly createdAt = String(created++);
  seq = 0;
  private readonly indexes = new Map<string, Row[]>();

  /** Views are named `DESIGN/VIEW`. */
  constructor(readonly views: Record<string, View>) {}

  put(docs: Doc[]) {
    for (const { _id, ...fields } of docs) {
      const earlier = this.entries.get(_id)?.rev ?? '0';
      const digest = createHash('md5').update(earlier + toJson(fields));
      const rev = `${parseInt(earlier) + 1}-${digest.digest('hex')}`;
      this.revisions.add(`${_id} ${rev}`);
      this.entries.delete(_id);
      this.entries.set(_id, { doc: { _id, _rev: rev, ...fields }, rev, seq: ++this.seq });
    }
    this.indexes.clear();
    return this;
  }

  remove(...ids: string[]) {
    return this.put(ids.map((_id) => ({ _id, _deleted: true })));
  }

  /** Removes a document without touching the indexes, as a delete that races a read does. */
  forget(id: string) {
    this.entries.delete(id);
  }

  live(id: string) {
    const doc = this.entries.get(id)?.doc;
    return doc && !doc._deleted ? doc : null;
  }

  /** The sorted rows of a view, or of `_all_docs`. */
  index(name: string) {
    const rows = this.indexes.get(name) ?? this.build(this.views[name]);
    this.indexes.set(name, rows);
    return rows;
  }

  private build(view: View | undefined) {
    const rows: Row[] = [];
    for (const [id, { doc, rev }] of this.entries) {
      if (doc._deleted) continue;
      if (!view) rows.push({ id, key: id, value: { rev } });
      else if (!id.startsWith('_design/')) {
        view.map(doc, (key, value = null) => rows.push({ id, key, value }));
      }
    }
    return rows.sort((a, b) => (view ? viewOrder(a.key, b.key) : 0) || rawOrder(a.id, b.id));
  }
}
