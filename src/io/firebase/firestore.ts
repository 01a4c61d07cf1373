import type { v1 } from '@google-cloud/firestore';
import type { Environment, RunContext } from '../../model/context.js';
import { invalidPipeline } from '../../model/errors.js';
import { readSettings } from '../../model/settings.js';
import type { Source } from '../../model/source.js';
import { connectionTo, keptByKey, singleTry } from '../datastore/google.js';
import { explain, type Attempt } from '../datastore/grpc-errors.js';
import { checkPlace, describePlace, placeOf } from '../datastore/place.js';
import { withRetries } from '../datastore/retry.js';
import { timestampText } from '../datastore/timestamps.js';
import { decodeFields, pathUnder, type Value, type WireDocument } from './firestore-values.js';
import { checkedPageSize } from './page-size.js';
import { firebaseSettings } from './settings.js';

export interface FirestoreDocument {
  readonly id: string;
  /** Such as `users/ann/orders/17`. */
  readonly path: string;
  readonly data: Readonly<Record<string, Value>>;
  readonly createTime: string;
  readonly updateTime: string;
}

interface Options {
  /** A path, such as `users` or `users/ann/orders`. */
  readonly collection: string;
  /** Also reads every collection of that name that lies deeper: a collection group. */
  readonly group?: boolean;
  /** By default, the run's. */
  readonly project?: string;
  readonly database?: string;
  readonly pageSize?: number;
}

type Api = InstanceType<typeof v1.FirestoreClient>;
type Request = Parameters<Api['runQuery']>[0];

/** The documents of a Firestore collection. */
export function firestoreDocuments(options: Options): Source<FirestoreDocument> {
  const { collection, group = false } = options;
  const pageSize = checkedPageSize(options.pageSize);
  const parents = collection.replace(/^\/|\/$/g, '').split('/');
  if (parents.length % 2 === 0 || parents.includes('')) {
    throw invalidPipeline(
      `"${collection}" is not the path of a Firestore collection, such as users or users/ann/orders.`,
    );
  }
  const from = [{ collectionId: parents.pop(), allDescendants: group }];
  const subject = `Firestore collection ${group ? 'group ' : ''}${collection}`;

  return {
    description: `${subject} in ${describePlace(options)}`,
    resources: checkPlace(options),
    split: () => Promise.resolve({ parts: [null] }),
    async *read(_, context) {
      const place = placeOf(options, context);
      const root = `projects/${place.project}/databases/${place.database || '(default)'}/documents`;
      const attempt = { action: `read ${subject} in ${describePlace(place)}`, ...place };
      const orderBy = [{ field: { fieldPath: '__name__' } }];

      for (let last: string | undefined; ;) {
        const startAt = last ? { values: [{ referenceValue: last }], before: false } : undefined;
        const structuredQuery = { from, orderBy, startAt, limit: { value: pageSize } };
        const parent = [root, ...parents].join('/');
        const page = await runQuery({ parent, structuredQuery }, attempt, context);
        const values = page.map((document) => decodeDocument(document, root));
        yield { values, origin: (index) => values[index]?.path ?? collection };
        if (page.length < pageSize) return;
        last = page.at(-1)?.name;
      }
    },
  };
}

function decodeDocument(wire: WireDocument, root: string): FirestoreDocument {
  return {
    id: wire.name.slice(wire.name.lastIndexOf('/') + 1),
    path: pathUnder(root, wire.name),
    data: decodeFields(wire.fields, root),
    createTime: timestampText(wire.createTime),
    updateTime: timestampText(wire.updateTime),
  };
}

/** A page is held until it is whole, so that a stream that breaks can be asked for again. */
async function runQuery(
  request: Request,
  { action, project }: Pick<Attempt, 'action' | 'project'>,
  context: RunContext,
): Promise<WireDocument[]> {
  const { api, account, headers } = await connect(context.env);
  return withRetries(context, async () => {
    try {
      const retryRequestOptions = { retries: 0, noResponseRetries: 0 };
      const options = { ...singleTry(), retryRequestOptions, otherArgs: { headers } };
      const replies = api.runQuery(request, options);
      const page: WireDocument[] = [];
      for await (const { document } of replies as AsyncIterable<{ document?: WireDocument }>) {
        if (document) page.push(document);
      }
      return page;
    } catch (error) {
      const role = 'roles/datastore.viewer';
      throw await explain(error, { service: 'firestore', action, project, role, account });
    }
  });
}

const apis = keptByKey<{ api: Api; account: Attempt['account'] }>();

/** The official client's lower layer: the upper one retries for minutes, and cannot be stopped. */
async function connect(env: Environment) {
  const emulator = readSettings(firebaseSettings, env).FIRESTORE_EMULATOR_HOST;
  const connection = await apis([emulator, env.GOOGLE_APPLICATION_CREDENTIALS], async () => {
    const { v1 } = (await import('@google-cloud/firestore')).default;
    const { options, account } = await connectionTo(emulator, env);
    return { api: new v1.FirestoreClient({ ...options }), account };
  });
  // An emulator lets its "owner" past the security rules, as Firestore does a service account.
  return { ...connection, headers: emulator ? { authorization: 'Bearer owner' } : {} };
}
