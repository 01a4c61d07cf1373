import { setTimeout } from 'node:timers/promises';
import { definePipeline, z } from 'headgate';

export default definePipeline({
  name: 'idle',
  description: 'Waits until it is stopped, so that later runs stay in the queue.',
  params: z.object({}),
  build: (root) =>
    root
      .create('Once', [3_600_000])
      .mapAsync('Wait', (millis, { run }) => setTimeout(millis, null, { signal: run.signal })),
});
