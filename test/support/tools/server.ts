import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const LONGEST_START_MS = 240_000;
const PORT_TAKEN = /address already in use|EADDRINUSE|failed to bind/i;

export interface Server {
  port: number;
  /** `127.0.0.1:PORT` */
  host: string;
  /** `http://127.0.0.1:PORT` */
  url: string;
  /** The end of what it has printed. */
  output: () => string;
  stop: () => Promise<void>;
}

interface Launch {
  command: string;
  args: string[];
  env?: Record<string, string>;
}

interface ServerOptions {
  name: string;
  /** `folder` is the server's empty working folder, removed when it stops. */
  launch: (place: { port: number; folder: string }) => Launch | Promise<Launch>;
  /** A line it prints once ready, or a path to GET. By default, any HTTP answer at `/`. */
  ready?: RegExp | string;
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Starts a server process on a free loopback port and waits until it is ready. */
export async function startServer(options: ServerOptions): Promise<Server> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await startOnPort(await freePort(), options);
    } catch (error) {
      // Another process may take the port before a slow server binds it.
      if (attempt === 3 || !PORT_TAKEN.test(String(error))) throw error;
    }
  }
}

async function startOnPort(port: number, { name, launch, ready = '/' }: ServerOptions) {
  const folder = await mkdtemp(join(tmpdir(), 'headgate-server-'));
  const { command, args, env } = await launch({ port, folder });
  const child = spawn(command, args, { cwd: folder, env: { ...process.env, ...env } });

  let output = '';
  const record = (text: unknown) => (output = (output + String(text)).slice(-32_000));
  child.stdout.on('data', record);
  child.stderr.on('data', record);
  child.on('error', record);
  const ended = new Promise((resolve) => child.on('exit', resolve).on('error', resolve));

  // Nothing a test server holds is worth a graceful stop.
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const stop = async () => {
    process.off('exit', kill);
    kill();
    await ended;
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  };

  const host = `127.0.0.1:${port}`;
  const url = `http://${host}`;
  const deadline = Date.now() + LONGEST_START_MS;
  while (!(typeof ready === 'string' ? await answers(url + ready) : ready.test(output))) {
    await sleep(50);
    if (child.exitCode !== null || child.signalCode !== null || Date.now() > deadline) {
      await stop();
      throw new Error(`${name} did not start. It printed:\n${output}`);
    }
  }
  return { port, host, url, output: () => output, stop };
}

async function answers(url: string) {
  try {
    await (await fetch(url, { signal: AbortSignal.timeout(5000) })).arrayBuffer();
    return true;
  } catch {
    return false;
  }
}
