// The compiler's copy of the rules in schema.ts and encode/.

import type { ColumnType, Field, Schema, TypeNames } from './schema.js';

interface Values extends Record<ColumnType, unknown> {
  STRING: string;
  BYTES: Uint8Array;
  INTEGER: number | bigint;
  FLOAT: number;
  NUMERIC: string | number | bigint;
  BIGNUMERIC: string | number | bigint;
  BOOLEAN: boolean;
  TIMESTAMP: Date | string;
  DATE: string;
  TIME: string;
  DATETIME: string;
  INTERVAL: string;
  GEOGRAPHY: string;
}

type Space = ' ' | '\n' | '\r' | '\t';
type Trim<S extends string> = S extends `${Space}${infer Rest}`
  ? Trim<Rest>
  : S extends `${infer Rest}${Space}`
    ? Trim<Rest>
    : S;
type Word<S extends string> = Uppercase<Trim<S>>;

type ParseField<S extends string> = S extends `${infer Name}:${infer Type}:${infer Mode}`
  ? { name: Trim<Name>; type: Word<Type>; mode: Word<Mode> }
  : S extends `${infer Name}:${infer Type}`
    ? { name: Trim<Name>; type: Word<Type> }
    : Trim<S> extends ''
      ? never
      : { name: Trim<S>; type: 'STRING' };

type ParseFields<S extends string, Found = never> = S extends `${infer Head},${infer Rest}`
  ? ParseFields<Rest, Found | ParseField<Head>>
  : Found | ParseField<S>;

type Single<F> = F extends { fields: readonly (infer Inner)[] }
  ? RecordOf<Inner>
  : F extends { type: infer Type extends keyof TypeNames }
    ? Values[TypeNames[Type]]
    : never;

type NameOf<F> = F extends { name: infer Name extends string } ? Name : never;
type Mandatory = { mode: 'REQUIRED' };

type RecordOf<F> = {
  readonly [Each in Extract<F, Mandatory> as NameOf<Each>]: NonNullable<Single<Each>>;
} & {
  readonly [Each in Exclude<F, Mandatory> as NameOf<Each>]?:
    (Each extends { mode: 'REPEATED' } ? readonly Single<Each>[] : Single<Each>) | null;
};

type AnyRow = Readonly<Record<string, unknown>>;

/** The rows that a schema takes. Any row, where the schema is not known until run time. */
export type RowOf<S extends Schema> = S extends string
  ? string extends S
    ? AnyRow
    : RecordOf<ParseFields<S>>
  : S extends readonly (infer F extends Field)[]
    ? string extends F['name']
      ? AnyRow
      : RecordOf<F>
    : never;

/** A row of a merge. A delete needs only the key. */
type Change<Row> = { readonly $sequence?: number | bigint } & (
  (Row & { readonly $delete?: boolean }) | (Partial<Row> & { readonly $delete: true })
);

/** What a write of this mode takes. */
export type Written<S extends Schema, Mode> = 'merge' extends Mode ? Change<RowOf<S>> : RowOf<S>;

type Item<T> = T extends readonly (infer Each)[] ? Each : T;

/** The properties of `T`, at any depth, that `Row` has no column for. */
type Strays<T, Row> = unknown extends Row
  ? never
  : T extends Date | Uint8Array
    ? never
    : T extends object
      ? [keyof Row] extends [never]
        ? never
        : {
            [Key in keyof T]-?: Key extends keyof Row
              ? Strays<Item<T[Key]>, Item<NonNullable<Row[Key]>>>
              : Key;
          }[keyof T]
      : never;

/**
 * Nothing more, if rows of type `T` fit; else a property that no options have, which makes the
 * compiler name the fault. Assignability alone would let a misspelt column through.
 */
export type Fits<T, Row> = string extends keyof Row | keyof T
  ? unknown
  : [Strays<T, Row>] extends [never]
    ? [T] extends [Row & object]
      ? unknown
      : { 'the rows must be of this type': Row }
    : { 'the schema has no such column': Strays<T, Row> };
