import { signOut, storedToken } from './session.js';
import type { Issue } from './types.js';

/** A refusal, or a service that could not be reached, which has status 0. */
export class ApiError extends Error {
  readonly status: number;
  readonly issues: readonly Issue[];

  constructor(status: number, message: string, issues: readonly Issue[] = []) {
    super(message);
    this.status = status;
    this.issues = issues;
  }

  get mayPass(): boolean {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

export function toApiError(thrown: unknown): ApiError {
  return thrown instanceof ApiError ? thrown : new ApiError(0, 'The service cannot be reached.');
}

/** The console is served at the service's root, which may have a prefix. */
export function serviceUrl(path: string): string {
  return location.origin + location.pathname.replace(/\/$/, '') + path;
}

export const apiUrl = (path: string): string => serviceUrl(`/services/v1${path}`);

/** A template tag that percent-encodes each value. */
export function path(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

async function refusalIn(response: Response): Promise<ApiError> {
  const { status, headers } = response;
  if (!headers.get('content-type')?.startsWith('application/problem+json')) {
    return new ApiError(status, `A proxy in front of the service answered with status ${status}.`);
  }
  const { detail, issues } = (await response.json()) as { detail: string; issues?: Issue[] };
  return new ApiError(status, detail, issues);
}

export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  // Without this header, IAP answers an expired session with a redirect that fetch cannot follow.
  const headers = new Headers({ 'x-requested-with': 'XMLHttpRequest' });
  const token = storedToken();
  if (token) headers.set('authorization', `Bearer ${token}`);
  if (init.body) headers.set('content-type', 'application/json');

  const response = await fetch(apiUrl(path), { ...init, headers });
  if (response.ok) return response;
  if (response.status === 401) signOut();
  throw await refusalIn(response);
}

export async function get<T>(path: string, signal?: AbortSignal): Promise<T> {
  return (await request(path, { signal })).json() as Promise<T>;
}

export async function post<T>(path: string, body: object = {}): Promise<T> {
  return (await request(path, { method: 'POST', body: JSON.stringify(body) })).json() as Promise<T>;
}
