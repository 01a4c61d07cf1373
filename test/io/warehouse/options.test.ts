import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { bigQuery, tableSpec } from '../../../src/io/warehouse/index.js';
import { parseSchema, type Field } from '../../../src/io/warehouse/schema.js';
import { parseTableName } from '../../../src/io/warehouse/table-name.js';

describe('a table spec', () => {
  it.each([
    ['d.t', {}],
    ['my-p:d.t', { project: 'my-p' }],
    ['my-p.d.t', { project: 'my-p' }],
    ['`my-p.d.t`', { project: 'my-p' }],
    ['[my-p:d.t]', { project: 'my-p' }],
    ['projects/my-p/datasets/d/tables/t', { project: 'my-p' }],
    ['example.com:p:d.t', { project: 'example.com:p' }],
    ['example.com:p.d.t$20180215', { project: 'example.com:p', partition: '20180215' }],
  ])('reads %s', (spec, rest) => {
    expect(parseTableName(spec)).toEqual({ dataset: 'd', table: 't', ...rest });
  });

  it.each([
    't',
    'p:t',
    'd.',
    'a.b.c.d',
    'd-1.t',
    'd.t`',
    'd.t;',
    'd.t$',
    'd.t$20180230',
    '_headgate.commits',
  ])('refuses %s', (spec) => {
    expect(tableSpec().safeParse(spec).error?.issues[0]?.message).toContain(
      'does not name a table',
    );
  });

  it('is marked as one in JSON Schema', () => {
    expect(z.toJSONSchema(tableSpec().default('d.t'))).toMatchObject({ format: 'table' });
  });

  it('tells operators which dataset is written', () => {
    expect(bigQuery('p.d.t', { schema: 'a' }).resources).toEqual([
      { kind: 'dataset', name: 'p:d' },
    ]);
  });
});

describe('a schema', () => {
  it('may be spelt in several ways', () => {
    expect(parseSchema(' a , b : int64 : required,\n c:BOOL:REPEATED, ')).toEqual([
      { name: 'a', type: 'STRING', mode: 'NULLABLE' },
      { name: 'b', type: 'INTEGER', mode: 'REQUIRED' },
      { name: 'c', type: 'BOOLEAN', mode: 'REPEATED' },
    ]);
  });

  it.each([
    ['', '1 to 10,000 columns'],
    ['a:TEXT', 'column "a" has the type "TEXT"'],
    ['a:STRING:MANY', 'column "a" has a mode'],
    ['a, A', 'column "A" is there twice'],
    ['1a', 'column "1a" needs a name'],
    ['_partitiontime', 'reserved prefix'],
    ['a:RECORD', 'give it as a field with `fields`'],
  ])('refuses "%s"', (schema, fault) => {
    expect(() => parseSchema(schema)).toThrow(fault);
  });

  it('nests 15 records and no more', () => {
    const nest = (depth: number): Field[] => [
      depth === 0
        ? { name: 'a', type: 'STRING' }
        : { name: 'r', type: 'RECORD', fields: nest(depth - 1) },
    ];
    expect(parseSchema(nest(15))).toHaveLength(1);
    expect(() => parseSchema(nest(16))).toThrow('nests over 15 records');
  });
});

describe("a sink's options", () => {
  it.each([
    [{ schema: undefined }, 'give table d.t a `schema`'],
    [{ write: 'replace' }, '`write` must be one of'],
    [{ create: 'always' }, '`create` must be one of'],
    [{ timePartitioning: { type: 'WEEK' } }, 'must be HOUR, DAY, MONTH or YEAR'],
    [{ timePartitioning: { type: 'HOUR', field: 'day' } }, 'cannot partition by HOUR'],
    [{ timePartitioning: { type: 'DAY', field: 'x' } }, 'the FLOAT column "x" cannot partition'],
    [{ clustering: ['y'] }, '`clustering` names "y", which is not in the schema'],
    [{ write: 'merge' }, 'needs the columns of a `key`'],
    [{ write: 'merge', key: ['x'] }, 'the FLOAT column "x" cannot be a key'],
    [{ key: ['day'] }, '`key` is only for'],
    [{ clustering: ['x'] }, 'cannot cluster'],
  ])('are checked as the pipeline is built: %o', (options: object, fault) => {
    expect(() => bigQuery('d.t', { schema: 'x:FLOAT, day:DATE', ...options })).toThrow(fault);
  });
});
