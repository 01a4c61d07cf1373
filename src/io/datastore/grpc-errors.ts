import { codeOf, HeadgateError, messageOf } from '../../model/errors.js';

const Status = { notFound: 5, denied: 7, failedPrecondition: 9, unauthenticated: 16 };
/** Deadline exceeded, resource exhausted, aborted, internal and unavailable. */
const PASSING: unknown[] = [4, 8, 10, 13, 14];

/** What was being done when a call to Datastore or Firestore failed. */
export interface Attempt {
  readonly service: 'datastore' | 'firestore';
  /** Such as `read Datastore kind User in project shop`. */
  readonly action: string;
  readonly project: string;
  readonly role: 'roles/datastore.viewer' | 'roles/datastore.user';
  readonly account: () => Promise<string>;
}

export async function explain(cause: unknown, attempt: Attempt): Promise<HeadgateError> {
  const { service, action, project, role } = attempt;
  const said = messageOf(cause).trim().slice(0, 1000).replace(/\.$/, '');
  const error = (code: string, text: string, retryable = false) =>
    new HeadgateError(code, `cannot ${action}: ${text}.`, { cause, retryable });

  const status = codeOf(cause);
  if (status === Status.denied) {
    const grant = `Grant ${role} on project ${project} to ${await attempt.account()}`;
    return error('permission_denied', `${said}. ${grant}`);
  }
  if (status === Status.unauthenticated || said.includes('invalid_grant')) {
    return error('unauthenticated', `${said}. Renew the credentials of ${await attempt.account()}`);
  }
  if (status === Status.notFound) {
    return error(`${service}_not_found`, `${said}. Check the names of the project and database`);
  }
  if (status === Status.failedPrecondition && /index/i.test(said)) {
    const fix = 'Add the index to index.yaml, and run `gcloud datastore indexes create index.yaml`';
    return error(`${service}_needs_index`, `${said}. ${fix}`);
  }
  const passing = PASSING.includes(status);
  return error(`${service}_${passing ? 'unavailable' : 'refused'}`, said, passing);
}
