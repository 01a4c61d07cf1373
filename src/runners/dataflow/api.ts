import { findCredential } from '../../io/datastore/google.js';
import type { Environment } from '../../model/context.js';
import { HeadgateError, messageOf } from '../../model/errors.js';
import { readSettings } from '../../model/settings.js';
import { dataflowSettings } from './settings.js';

const SCOPES = ['https://www.googleapis.com/auth/cloud-platform'];
const TIMEOUT_MS = 60_000;

/** The fields of the API's `Job` that are read here. */
export interface DataflowJob {
  readonly id: string;
  readonly name?: string;
  readonly clientRequestId?: string;
  readonly currentState?: string;
}

export interface Place {
  readonly project: string;
  readonly region: string;
}

const CODES: Partial<Record<number, string>> = {
  401: 'permission_denied',
  403: 'permission_denied',
  404: 'not_found',
  409: 'job_name_in_use',
};

/** The jobs of one project and region, in version v1b3 of Dataflow's REST API. */
export class DataflowApi {
  readonly #jobs: string;
  readonly #isGoogle: boolean;
  #credential: Awaited<ReturnType<typeof findCredential>> | undefined;

  constructor(
    private readonly place: Place,
    private readonly env: Environment,
  ) {
    const { HEADGATE_DATAFLOW_ENDPOINT: endpoint } = readSettings(dataflowSettings, env);
    const root = endpoint?.replace(/\/$/, '') ?? 'https://dataflow.googleapis.com';
    this.#jobs = `${root}/v1b3/projects/${encodeURIComponent(place.project)}/locations/${place.region}/jobs`;
    this.#isGoogle = endpoint === undefined;
  }

  create(job: object): Promise<DataflowJob> {
    return this.#send('POST', '', job);
  }

  get(id: string, view = 'JOB_VIEW_SUMMARY'): Promise<DataflowJob> {
    return this.#send('GET', `/${encodeURIComponent(id)}?view=${view}`);
  }

  /** At most one active job has any name. */
  async activeNamed(name: string): Promise<DataflowJob | undefined> {
    for (let pageToken = ''; ;) {
      const query = new URLSearchParams({
        filter: 'ACTIVE',
        name,
        ...(pageToken && { pageToken }),
      });
      const page = await this.#send<{ jobs?: DataflowJob[]; nextPageToken?: string }>(
        'GET',
        `?${query.toString()}`,
      );
      const found = page.jobs?.find((job) => job.name === name);
      // A list has only summaries.
      if (found) return this.get(found.id, 'JOB_VIEW_ALL');
      if (!page.nextPageToken) return undefined;
      pageToken = page.nextPageToken;
    }
  }

  async cancel(id: string): Promise<void> {
    await this.#send('PUT', `/${encodeURIComponent(id)}`, {
      requestedState: 'JOB_STATE_CANCELLED',
    });
  }

  async errors(id: string): Promise<string[]> {
    const path = `/${encodeURIComponent(id)}/messages?minimumImportance=JOB_MESSAGE_ERROR`;
    const { jobMessages = [] } = await this.#send<{ jobMessages?: { messageText?: string }[] }>(
      'GET',
      path,
    );
    return jobMessages.flatMap(({ messageText }) => messageText ?? []);
  }

  async #send<Answer>(method: string, path: string, body?: object): Promise<Answer> {
    if (this.#isGoogle) this.#credential ??= await findCredential(this.env, SCOPES);
    let response: Response;
    let text: string;
    try {
      const headers = new Headers(await this.#credential?.authClient.getRequestHeaders());
      headers.set('content-type', 'application/json');
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      response = await fetch(this.#jobs + path, {
        method,
        headers,
        body: JSON.stringify(body),
        signal,
      });
      text = await response.text();
    } catch (cause) {
      const message = `Dataflow does not answer: ${messageOf((cause as Error).cause ?? cause)}`;
      throw new HeadgateError('engine_unreachable', message, { cause, retryable: true });
    }
    if (response.ok) return JSON.parse(text) as Answer;
    throw await this.#refusal(response.status, text);
  }

  async #refusal(status: number, text: string): Promise<HeadgateError> {
    const { project, region } = this.place;
    const message = `Dataflow answered ${status} for project ${project} in ${region}: ${reasonIn(text)}`;
    if (status === 429 || status >= 500)
      return new HeadgateError('engine_unreachable', message, { retryable: true });
    const code = CODES[status] ?? 'engine_refused';
    if (code !== 'permission_denied') return new HeadgateError(code, message);
    const account = (await this.#credential?.account()) ?? "the service's account";
    const advice = `Grant ${account} roles/dataflow.developer, and roles/iam.serviceAccountUser on the workers' account.`;
    return new HeadgateError(code, `${message} ${advice}`);
  }
}

function reasonIn(text: string): string {
  try {
    return (JSON.parse(text) as { error: { message: string } }).error.message;
  } catch {
    return text.slice(0, 500);
  }
}
