import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { freePort, startServer } from '../../support/tools/server.js';
import { installFlink } from './install.js';
import { java, startFlink } from './servers.js';

const MEMORY = {
  'task.heap.size': '512m',
  'task.off-heap.size': '0m',
  'framework.heap.size': '128m',
  'framework.off-heap.size': '128m',
  'managed.size': '256m',
  'jvm-metaspace.size': '256m',
  'network.min': '64m',
  'network.max': '64m',
  'jvm-overhead.min': '192m',
  'jvm-overhead.max': '192m',
};

/**
 * A JobManager, two TaskManagers of one slot each, and Beam's job server. As on two machines, one
 * worker endpoint leads each TaskManager to a worker of its own: at `workerAddresses`.
 */
export async function startFlinkCluster() {
  const classPath = await installFlink();
  const [rpcPort, restPort, workerPort] = [await freePort(), await freePort(), await freePort()];
  const workerHosts = ['127.0.0.2', '127.0.0.3'];
  const config = Object.entries({
    'jobmanager.rpc.address': 'localhost',
    'jobmanager.rpc.port': rpcPort,
    'rest.address': 'localhost',
    'rest.port': restPort,
    'taskmanager.host': 'localhost',
    'taskmanager.cpu.cores': 1,
    // Beam is on the cluster's class path already, so its classes need not load again for each job.
    'classloader.resolve-order': 'parent-first',
    ...Object.fromEntries(
      Object.entries(MEMORY).map(([key, size]) => [`taskmanager.memory.${key}`, size]),
    ),
  }).map(([key, value]) => `${key}: ${value}\n`);

  const start = (main: string, ready: RegExp, hosts: string[] = []) =>
    startServer({
      name: main,
      ready,
      async launch({ folder }) {
        await writeFile(join(folder, 'config.yaml'), config.join(''));
        return java(
          folder,
          classPath,
          [`org.apache.flink.runtime.${main}`, '--configDir', folder],
          hosts,
        );
      },
    });
  const [jobServer, ...others] = await Promise.all([
    startFlink(`localhost:${restPort}`),
    start('entrypoint.StandaloneSessionClusterEntrypoint', /Starting the resource manager/),
    ...workerHosts.map((host) =>
      start('taskexecutor.TaskManagerRunner', /Successful registration/, [`${host} worker`]),
    ),
  ]);

  return {
    env: { ...jobServer.env, HEADGATE_WORKER_ENDPOINT: `worker:${workerPort}` },
    workerAddresses: workerHosts.map((host) => `${host}:${workerPort}`),
    /** Flink's own account of its jobs, rather than Beam's. */
    jobs: async () =>
      (
        (await (await fetch(`http://127.0.0.1:${restPort}/jobs/overview`)).json()) as {
          jobs: { name: string; state: string }[];
        }
      ).jobs,
    stop: () => Promise.all([jobServer, ...others].map((server) => server.stop())),
  };
}
