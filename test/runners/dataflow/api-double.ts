// A stand-in for Dataflow's REST API, for which there is no emulator.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface Execution {
  /** Such as `RUNNING`, without the prefix `JOB_STATE_`. */
  state(): Promise<string>;
  cancel(): Promise<void>;
  errors(): Promise<string[]>;
}

/** `execute` is given the body of each request that makes a job. */
export async function startApiDouble(execute: (request) => Promise<Execution>) {
  const jobs: { id: string; request; execution: Execution }[] = [];
  const requests: { method: string; url: string; body: unknown }[] = [];
  const behaviour = {
    /** Dataflow is documented to answer a name in use with that job, and known to answer 409. */
    conflicts: false,
    /** Statuses that replace the next answers, after the requests have taken effect. */
    failures: [] as number[],
  };

  const summaryOf = async ({ id, request, execution }) => ({
    id,
    name: request.name,
    currentState: `JOB_STATE_${await execution.state()}`,
  });
  const wholeOf = async (job) => ({
    ...(await summaryOf(job)),
    clientRequestId: job.request.clientRequestId,
  });
  async function active() {
    const states = await Promise.all(jobs.map(({ execution }) => execution.state()));
    return jobs.filter((_, index) => !/^(DONE|FAILED|CANCELLED)$/.test(states[index]!));
  }

  async function create(request) {
    const holder = (await active()).find((job) => job.request.name === request.name);
    if (holder) return behaviour.conflicts ? 409 : wholeOf(holder);
    jobs.push({
      id: `2030-01-01_00_00_00-${jobs.length}`,
      request,
      execution: await execute(request),
    });
    return wholeOf(jobs.at(-1));
  }

  async function answer(method: string, url: URL, body) {
    const [, id, part] = url.pathname.split('/jobs')[1]!.split('/');
    if (method === 'POST') return create(body);
    if (id === undefined) return { jobs: await Promise.all((await active()).map(summaryOf)) };
    const job = jobs.find((each) => each.id === id);
    if (!job) return 404;
    if (part === 'messages')
      return {
        jobMessages: (await job.execution.errors()).map((messageText) => ({ messageText })),
      };
    if (body?.requestedState === 'JOB_STATE_CANCELLED') await job.execution.cancel();
    return url.searchParams.get('view') === 'JOB_VIEW_ALL' ? wholeOf(job) : summaryOf(job);
  }

  async function handle(request, response) {
    const { method, url } = request;
    const body = JSON.parse((await text(request)) || 'null');
    requests.push({ method, url, body });
    const usual = await answer(method, new URL(url, 'http://double'), body);
    const result = behaviour.failures.shift() ?? usual;
    if (typeof result !== 'number') return void response.end(JSON.stringify(result));
    response.writeHead(result).end(JSON.stringify({ error: { message: 'The double says no.' } }));
  }

  const server = createServer((request, response) => void handle(request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    jobs,
    requests,
    behaviour,
    env: {
      HEADGATE_DATAFLOW_ENDPOINT: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    },
    stop: () => server.close().closeAllConnections(),
  };
}
