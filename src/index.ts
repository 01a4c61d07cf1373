// The public API: what a pipeline's author needs.

export { z } from 'zod';

export type { Collection } from './model/collection.js';
export { combiners, type Combiner } from './model/combiners.js';
export type { RunContext } from './model/context.js';
export { tag, type DoFn, type ElementContext, type TaggedDoFn, type View } from './model/do-fn.js';
export { HeadgateError } from './model/errors.js';
export type { Json } from './model/json.js';
export { definePipeline, type Pipeline, type Root } from './model/pipeline.js';
export type { Pair } from './model/primitives.js';
export { reject, type Reject } from './model/rejects.js';
export type { Sink } from './model/sink.js';
export type { Source } from './model/source.js';
export { coGroupByKey } from './model/transforms/joins.js';
export { windows, type Window } from './model/windows.js';

export * from './io/files/index.js';
export * from './io/formats/index.js';
export * from './io/warehouse/index.js';
export * from './io/couchdb/index.js';
export * from './io/datastore/index.js';
export * from './io/firebase/index.js';
