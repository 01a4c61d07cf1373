import { join } from 'node:path';
import { promisify } from 'node:util';
import { Client, credentials, Server, ServerCredentials, status } from '@grpc/grpc-js';
import { onTestFinished } from 'vitest';
import { datastoreSink } from '../../../src/io/datastore/sink.js';
import { runContext } from '../../support/context.js';

/** Stages changes as one bundle. Nothing reaches Datastore until `commit` is called. */
export async function stage(changes, env, options = {}) {
  const context = runContext({ env });
  const sink = datastoreSink(options);
  const plan = JSON.parse(JSON.stringify(await sink.prepare(context)));
  const writer = await sink.open(plan, join(context.stagingFolder, 'part'), context);
  const rejects: [number, string][] = [];
  await writer.write(changes, (index, reason) => rejects.push([index, reason]));
  const files = await writer.close();
  return { rejects, plan, files, commit: () => sink.commit({ id: 'c', plan, files }, context) };
}

export async function put(changes, env, options = {}) {
  const { rejects, commit } = await stage(changes, env, options);
  if (rejects.length > 0) throw new Error(`Rejected: ${rejects.join('; ')}`);
  return commit();
}

export const numbered = (kind: string, count: number) =>
  Array.from({ length: count }, (_, index) => ({
    key: { kind, id: index % 2 === 0 ? BigInt(index + 1) : `n${index}` },
    properties: { n: BigInt(index) },
  }));

/**
 * Stands before the Datastore emulator. `fault` sees the number of each call, and may answer it
 * with a gRPC status instead, or with 'hang'.
 */
export async function faultyProxy(host: string, fault) {
  const upstream = new Client(host, credentials.createInsecure());
  const server = new Server();
  let calls = 0;
  for (const method of ['RunQuery', 'Commit']) {
    const path = `/google.datastore.v1.Datastore/${method}`;
    const handle = ({ request }, reply) => {
      const answer = fault(++calls);
      if (!answer) upstream.makeUnaryRequest(path, same, same, request, reply);
      else if (answer !== 'hang') reply(answer);
    };
    server.register(path, handle, same, same, 'unary');
  }
  return { DATASTORE_EMULATOR_HOST: await listen(server, upstream) };
}

/** Stands before the Firestore emulator, and breaks its first reply after two messages. */
export async function breakingProxy(host: string) {
  const upstream = new Client(host, credentials.createInsecure());
  const server = new Server();
  const path = '/google.firestore.v1.Firestore/RunQuery';
  let broken = false;
  const handle = (call) => {
    const replies = upstream.makeServerStreamRequest(path, same, same, call.request, call.metadata);
    void replies.toArray().then((messages) => {
      for (const message of broken ? messages : messages.slice(0, 2)) call.write(message);
      if (broken) call.end();
      else call.emit('error', { code: status.UNAVAILABLE });
      broken = true;
    });
  };
  server.register(path, handle, same, same, 'serverStream');
  return { FIRESTORE_EMULATOR_HOST: await listen(server, upstream) };
}

const same = (bytes) => bytes;

async function listen(server: Server, upstream: Client) {
  const bind = promisify(server.bindAsync.bind(server));
  const port = await bind('127.0.0.1:0', ServerCredentials.createInsecure());
  onTestFinished(() => {
    server.forceShutdown();
    upstream.close();
  });
  return `127.0.0.1:${port}`;
}
