// Whether the service stays responsive while a run fills every core.
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { INPUTS } from './lib/file-jobs.js';
import { startHeadgate } from './lib/processes.js';

const POLLS = 1000;
const PAUSE_MILLIS = 2;

const agent = new Agent({ keepAlive: true });
const getJson = (url) =>
  new Promise((resolve, reject) =>
    get(url, { agent }, (reply) => resolve(json(reply))).on('error', reject),
  );

/** The 99th percentile of polls of one run, in milliseconds. Each must find it in `state`. */
async function p99(url, state, polls) {
  const millis = [];
  while (millis.length < polls) {
    const start = performance.now();
    const run = await getJson(url);
    millis.push(performance.now() - start);
    if (run.state !== state) throw new Error(`The run was ${run.state}, not ${state}.`);
    await setTimeout(PAUSE_MILLIS);
  }
  return millis.sort((a, b) => a - b)[Math.floor(0.99 * polls)];
}

export default async function* (bench) {
  const data = bench.grownData(10);
  const polls = bench.scaled(POLLS);
  const service = await startHeadgate({ HEADGATE_DATA: bench.folder(), HEADGATE_ROOTS: data });
  const api = `${service.url}/services/v1`;
  try {
    const { id: finished } = await service.run('wordcount');
    await p99(`${api}/runs/${finished}`, 'succeeded', polls);
    const { idle, busy } = await bench.inTurn({
      idle: () => p99(`${api}/runs/${finished}`, 'succeeded', polls),
      async busy() {
        const query = new URLSearchParams({
          pipeline: 'wordcount',
          input: join(data, INPUTS.wordcount),
        });
        const { id } = await getJson(`${api}/pipeline_trigger?${query}`);
        const url = `${api}/runs/${id}`;
        while ((await getJson(url)).state === 'queued') await setTimeout(PAUSE_MILLIS);
        const figure = await p99(url, 'running', polls);
        await fetch(`${url}/cancel`, { method: 'POST' });
        await getJson(`${url}?wait=10`);
        return figure;
      },
    });
    yield {
      measure: "status polls' p99 while a run fills every core, over idle",
      figure: busy / idle,
      atMost: 5,
      aim: 2,
      detail: `${busy.toFixed(2)} ms against ${idle.toFixed(2)} ms`,
    };
  } finally {
    agent.destroy();
    await service.stop();
  }
}
