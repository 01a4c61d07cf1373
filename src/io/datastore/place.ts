import { z } from 'zod';
import type { Resource, RunContext } from '../../model/context.js';
import { HeadgateError, invalidPipeline } from '../../model/errors.js';

export interface PlaceOptions {
  /** By default, the run's. */
  readonly project?: string;
  readonly database?: string;
  readonly namespace?: string;
}

/** Where entities are. The default database and namespace are `''`. */
export type Place = Required<PlaceOptions>;

const FORMS = {
  project: [/^([a-z\d.-]+:)?[a-z][a-z\d-]{0,62}$/, 'lower-case letters, digits and "-"'],
  database: [/^(\(default\)|[a-z\d-]{0,63})$/, 'up to 63 lower-case letters, digits and "-"'],
  namespace: [/^[\w.-]{0,100}$/, 'up to 100 letters, digits, ".", "_" and "-"'],
} as const;

/** A param that names a Google Cloud project. */
export function projectId() {
  return z.string().regex(FORMS.project[0], `must be a project's id: ${FORMS.project[1]}`);
}

/** Checks the options while the graph is built, and gives what operators can limit. */
export function checkPlace(options: PlaceOptions): Resource[] {
  for (const option of ['project', 'database', 'namespace'] as const) {
    const [form, advice] = FORMS[option];
    const name = options[option];
    if (name !== undefined && !form.test(name)) {
      throw invalidPipeline(`"${name}" cannot name a ${option}: use ${advice}.`);
    }
  }
  return options.project === undefined ? [] : [{ kind: 'project', name: options.project }];
}

export function placeOf(options: PlaceOptions, context: RunContext): Place {
  const { project = context.project, database = '', namespace = '' } = options;
  if (project === undefined) {
    throw new HeadgateError(
      'no_project',
      "no Google Cloud project is named. Give `project`, or set the run's with GOOGLE_CLOUD_PROJECT.",
    );
  }
  return { project, database: database === '(default)' ? '' : database, namespace };
}

export function describePlace({ project, database, namespace }: PlaceOptions): string {
  return [
    project === undefined ? "the run's project" : `project ${project}`,
    ...(database ? [`database ${database}`] : []),
    ...(namespace ? [`namespace ${namespace}`] : []),
  ].join(', ');
}
