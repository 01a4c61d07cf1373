import { codeOf, HeadgateError, messageOf } from '../../../model/errors.js';

/** A fault as BigQuery reports it, in a reply or in a job. */
export interface Fault {
  readonly reason?: string;
  readonly message?: string;
}

/** The reasons after which Google's error table advises another try. */
const PASSING =
  /^(backendError|internalError|(job)?(Backend|Internal)Error|\w*[rR]ateLimitExceeded)$/;

export function mayPass({ reason = '', message = '' }: Fault): boolean {
  return PASSING.test(reason) || message.includes('due to concurrent update');
}

/** The HTTP status behind an error of the client's, or of `requestError`'s. */
export function statusOf(error: unknown): number | undefined {
  const code = codeOf(error instanceof HeadgateError ? error.cause : error);
  return typeof code === 'number' ? code : undefined;
}

/** `action` completes "cannot …". */
export function requestError(action: string, cause: unknown): HeadgateError {
  if (cause instanceof HeadgateError) return cause;
  const status = statusOf(cause);
  const reason = messageOf(cause).trim().slice(0, 600).replace(/\.$/, '');
  const { errors = [] } = cause as { errors?: Fault[] };
  const explained = (code: string, text: string, retryable = false) =>
    new HeadgateError(code, `cannot ${action}: ${text}.`, { cause, retryable });

  if (status === 401 || (status !== 403 && /default credentials|invalid_grant/.test(reason))) {
    const fix =
      'Set GOOGLE_APPLICATION_CREDENTIALS, or run `gcloud auth application-default login`';
    return explained('unauthenticated', `${reason}. ${fix}`);
  }
  if (status === undefined) {
    return explained('bigquery_unavailable', `BigQuery did not answer (${reason})`, true);
  }
  const answer = `BigQuery answered ${status} (${reason})`;
  if (status === 408 || status === 429 || status >= 500 || errors.some(mayPass)) {
    return explained('bigquery_unavailable', answer, true);
  }
  if (status === 403 && !errors.some((fault) => fault.reason === 'quotaExceeded')) {
    const roles = 'roles/bigquery.jobUser, and roles/bigquery.dataEditor (dataViewer to read)';
    return explained('permission_denied', `${reason}. The account needs ${roles}`);
  }
  return explained('bigquery_refused', answer);
}

/** For `.catch`: takes one status for an answer, and any other for the error that it is. */
export function tolerate(status: number): (error: unknown) => undefined {
  return (error) => {
    if (statusOf(error) !== status) throw error;
    return undefined;
  };
}
