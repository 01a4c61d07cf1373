// The official client's transport: credentials, retries and uploads. Its higher layer is left
// aside, as it runs a load in the table's project and rounds the values that it reads.

import { Readable } from 'node:stream';
import { BigQuery, type JobLoadMetadata } from '@google-cloud/bigquery';
import { PassThroughClient } from 'google-auth-library';
import { HeadgateError, messageOf } from '../../../model/errors.js';
import { readSettings } from '../../../model/settings.js';
import { warehouseSettings } from '../settings.js';
import type { TableName } from '../table-name.js';
import type { WarehouseAccess } from '../warehouse.js';
import { requestError } from './errors.js';

/** The client puts no time limit on an upload, as it does on other requests. */
const STALL_MS = 120_000;

interface Request {
  /** Completes "cannot …" if the request fails. */
  readonly action: string;
  readonly method?: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  /** What follows `/projects/`. */
  readonly path: readonly string[];
  readonly query?: Record<string, string | number | boolean | undefined>;
  readonly body?: object;
}

/** Clients are kept because each holds an access token. */
const clients = new Map<string, BigQuery>();

function clientFor({ env }: WarehouseAccess, projectId: string | undefined): BigQuery {
  const apiEndpoint = readSettings(warehouseSettings, env).HEADGATE_BIGQUERY_ENDPOINT;
  const keyFilename = env.GOOGLE_APPLICATION_CREDENTIALS || undefined;
  const key = JSON.stringify([apiEndpoint, keyFilename, projectId]);
  const identity = apiEndpoint ? { authClient: new PassThroughClient() } : { keyFilename };
  const client = clients.get(key) ?? new BigQuery({ projectId, apiEndpoint, ...identity });
  clients.set(key, client);
  return client;
}

/** The project that runs and pays for jobs. */
export async function jobProject(access: WarehouseAccess, fallback?: string): Promise<string> {
  const named = access.project ?? fallback;
  if (named !== undefined) return named;
  const message = 'BigQuery needs a project: set GOOGLE_CLOUD_PROJECT.';
  if (readSettings(warehouseSettings, access.env).HEADGATE_BIGQUERY_ENDPOINT) {
    throw new HeadgateError('no_project', message);
  }
  try {
    return await clientFor(access, undefined).authClient.getProjectId();
  } catch (cause) {
    throw new HeadgateError('no_project', `${message} (${messageOf(cause)})`, { cause });
  }
}

type Settle<T> = (error: unknown, result?: T) => void;

/** BigQuery's REST API, as one project sees it. */
export class Api {
  readonly project: string;
  readonly signal: AbortSignal | undefined;
  private readonly client: BigQuery;

  constructor(project: string, access: WarehouseAccess) {
    this.project = project;
    this.signal = access.signal;
    this.client = clientFor(access, project);
  }

  request<Reply>({ action, method = 'GET', path, query = {}, body }: Request): Promise<Reply> {
    const route = path.map(encodeURIComponent).join('/');
    const options = {
      method,
      uri: `${this.client.apiEndpoint}/bigquery/v2/projects/${route}`,
      qs: Object.fromEntries(Object.entries(query).filter(([, value]) => value !== undefined)),
      // As text, because the client replaces `{{projectId}}` in every string of a `json` body.
      ...(body && { body: JSON.stringify(body), headers: { 'Content-Type': 'application/json' } }),
    };
    return this.call(action, (settle) => this.client.request(options, settle));
  }

  /** Starts a load job with the data in the request. It can be tried only once. */
  upload(
    action: string,
    { jobId, location }: { jobId: string; location?: string },
    load: JobLoadMetadata,
    data: AsyncIterable<Uint8Array>,
  ): Promise<unknown> {
    const source = Readable.from(data);
    const stall = setTimeout(() => source.emit('error', new Error('the upload stalled')), STALL_MS);
    return this.call(action, (settle) => {
      // This handle only says where the job runs; `load` names the table.
      const handle = this.client.dataset('_').table('_', { location });
      const upload = handle.createWriteStream_({ ...load, jobId });
      upload.on('error', settle).on('job', () => settle(null));
      // The request opens at the first write, which data with no bytes would never make.
      upload.write('');
      // An upload whose data fails is never ended, so BigQuery cannot take a part for the whole.
      source.on('error', settle).pipe(upload);
      source.on('data', () => stall.refresh());
    }).finally(() => {
      clearTimeout(stall);
      source.destroy();
    });
  }

  /** The client cannot drop a request, so on abort it is left to end by itself. */
  private call<T>(action: string, start: (settle: Settle<T>) => void): Promise<T> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abandon = () => reject(signal?.reason as Error);
      signal?.addEventListener('abort', abandon, { once: true });
      start((error, result) => {
        signal?.removeEventListener('abort', abandon);
        if (error) reject(requestError(action, error));
        else resolve(result as T);
      });
    });
  }
}

export async function connect(access: WarehouseAccess, table?: TableName): Promise<Api> {
  return new Api(await jobProject(access, table?.project), access);
}
