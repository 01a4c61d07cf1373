import { codeOf, HeadgateError, messageOf } from '../../model/errors.js';

type Action = 'list' | 'read' | 'write' | 'remove';

/** The HTTP status in an error of the storage client, which has several shapes. */
export function statusOf(error: unknown): number | undefined {
  const status = (error as { status?: unknown } | undefined)?.status;
  return [codeOf(error), status].map(Number).find((number) => number >= 400 && number < 600);
}

export function gcsError(action: Action, url: string, cause: unknown): HeadgateError {
  if (cause instanceof HeadgateError) return cause;
  const status = statusOf(cause);
  const reason = messageOf(cause).trim().slice(0, 400).replace(/\.$/, '');
  const explained = (code: string, text: string, retryable = false) =>
    new HeadgateError(code, `cannot ${action} ${url}: ${text}.`, { cause, retryable });

  if (status === 401 || /credentials|invalid_grant/i.test(reason)) {
    const fix =
      'Set GOOGLE_APPLICATION_CREDENTIALS, or run `gcloud auth application-default login`';
    return explained('unauthenticated', `${reason}. ${fix}`);
  }
  if (status === 403) {
    const role = action === 'list' || action === 'read' ? 'objectViewer' : 'objectUser';
    return explained('permission_denied', `${reason}. The account needs roles/storage.${role}`);
  }
  if (status === 404) return explained('bucket_not_found', 'the bucket does not exist');
  if (status === undefined) return explained('gcs_unavailable', reason, true);
  const passing = status === 408 || status === 429 || status >= 500;
  const answer = `Cloud Storage answered ${status} (${reason})`;
  return explained(passing ? 'gcs_unavailable' : 'gcs_refused', answer, passing);
}
