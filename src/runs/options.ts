import { z } from 'zod';

const location = z.string().min(1).max(1024);

/** How a run is carried out. Each comes from the request, else the pipeline, else configuration. */
export const optionsSchema = z.object({
  project: z
    .string()
    .regex(/^([a-z0-9][a-z0-9.-]{0,62}:)?[a-z][a-z0-9-]{0,62}$/, 'expected a Google project id')
    .optional()
    .describe('The Google Cloud project of jobs, and of tables that name none.'),
  // It becomes part of a host name, so it must hold no dot, slash or colon.
  region: z
    .string()
    .regex(/^[a-z]{2,20}-[a-z]{2,20}[0-9]{1,2}$/, 'expected a region such as europe-west1')
    .describe('Where a Dataflow job runs.'),
  runner: z.enum(['local', 'portable', 'dataflow']).describe('Where the steps run.'),
  jobName: z.string().min(1).max(256).describe("The job's name on a cluster."),
  maxNumWorkers: z.int().min(1).max(4000).describe('The most workers that a cluster may use.'),
  stagingLocation: location.optional().describe('Where a Dataflow job is staged.'),
  tempLocation: location.describe('Where rows are staged until they are committed.'),
  timeoutSeconds: z
    .number()
    .positive()
    .max(14 * 86_400)
    .describe('How long one attempt may take, up to its commit.'),
  maxAttempts: z.int().min(1).max(100).describe('How often to try, for causes that may pass.'),
  maxRejected: z
    .union([z.int().min(0), z.string().regex(/^(100|[0-9]{1,2}(\.[0-9]{1,6})?)%$/)], {
      error: 'expected a count, or a percentage such as "1%"',
    })
    .describe('How many rows may be rejected: a count, or a percentage such as "1%".'),
  overlap: z
    .enum(['queue', 'skip', 'replace', 'allow'])
    .describe('What to do while another run of the pipeline is active.'),
  dryRun: z.boolean().describe('Run everything but the commit.'),
  fullRefresh: z.boolean().describe('Ignore the cursors, and read everything again.'),
});

/** The options that a request or a pipeline may set. */
export const requestedOptionsSchema = optionsSchema.partial().strict();

export type Options = z.infer<typeof optionsSchema>;
