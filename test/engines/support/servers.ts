// Starts the engines. Their job servers listen on every interface, whatever they are told.
import { writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { freePort, startServer } from '../../support/tools/server.js';
import { findJava } from '../../support/tools/toolchains.js';
import { installFlink, installPrism, installSpark } from './install.js';

/** Jobs here are short, so a JVM that starts quickly beats one that optimises well. */
const QUICK_JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

/** A Java command for which this machine's name, and each of `hosts`, is a loopback address. */
export async function java(
  folder: string,
  classPath: string,
  args: string[],
  hosts: string[] = [],
) {
  const hostsFile = join(folder, 'hosts');
  await writeFile(hostsFile, [`127.0.0.1 localhost ${hostname()}`, ...hosts].join('\n'));
  const flags = [...QUICK_JVM, `-Djdk.net.hosts.file=${hostsFile}`, `-Djava.io.tmpdir=${folder}`];
  return { command: findJava(), args: [...flags, '-cp', classPath, ...args] };
}

async function startJobServer(options: Parameters<typeof startServer>[0]) {
  const server = await startServer(options);
  return { ...server, env: { HEADGATE_JOB_ENDPOINT: server.host } };
}

async function driverFlags(port: number, folder: string) {
  return [
    ...['--job-host=127.0.0.1', `--job-port=${port}`, `--artifacts-dir=${folder}`],
    ...[`--artifact-port=${await freePort()}`, `--expansion-port=${await freePort()}`],
  ];
}

export async function startPrism() {
  const command = await installPrism();
  return startJobServer({
    name: 'Prism',
    launch: ({ port }) => ({ command, args: [`--job_port=${port}`, '--serve_http=false'] }),
    ready: /Serving JobManagement/,
  });
}

/** With no `master`, each job gets a cluster of its own inside the job server. */
export async function startFlink(master = '[local]') {
  const classPath = await installFlink();
  const driver = 'org.apache.beam.runners.flink.FlinkJobServerDriver';
  return startJobServer({
    name: 'Flink',
    launch: async ({ port, folder }) =>
      java(folder, classPath, [
        driver,
        ...(await driverFlags(port, folder)),
        `--flink-master=${master}`,
      ]),
    ready: /JobService started/,
  });
}

export async function startSpark() {
  const classPath = await installSpark();
  const driver = [
    '--add-opens=java.base/sun.nio.ch=ALL-UNNAMED',
    '-Dspark.ui.enabled=false',
    '-Dslf4j.provider=org.slf4j.simple.SimpleServiceProvider',
    'org.apache.beam.runners.spark.SparkJobServerDriver',
    '--spark-master-url=local[2]',
  ];
  return startJobServer({
    name: 'Spark',
    launch: async ({ port, folder }) => ({
      ...(await java(folder, classPath, [...driver, ...(await driverFlags(port, folder))])),
      env: { SPARK_LOCAL_IP: '127.0.0.1' },
    }),
    ready: /JobService started/,
  });
}
