import { z } from 'zod';

export const dataflowSettings = z.object({
  HEADGATE_DATAFLOW_IMAGE: z
    .string()
    .regex(/^[\w][\w./:@-]*$/, 'must name an image, such as europe-docker.pkg.dev/p/r/headgate:1')
    .optional()
    .describe("The workers' image: the Dockerfile's `dataflow` target, with your pipelines."),
  HEADGATE_DATAFLOW_SERVICE_ACCOUNT: z
    .email()
    .optional()
    .describe("The workers' account. By default, the project's Compute Engine account."),
  HEADGATE_DATAFLOW_ENDPOINT: z
    .url({ protocol: /^https?$/ })
    .optional()
    .describe('A stand-in for the Dataflow API. It gets no credentials.'),
});
