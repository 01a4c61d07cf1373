import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { expect, onTestFinished } from 'vitest';
import { fileSystemFor, readBytes } from '../../../src/io/files/file-systems.js';
import { packageRoot } from '../../../src/package-root.js';
import { BeamFnExternalWorkerPool } from '../../../src/runners/portable/generated/beam_fn_api_pb.js';
import {
  DockerPayloadSchema,
  ExternalPayloadSchema,
  PipelineSchema,
} from '../../../src/runners/portable/generated/beam_runner_api_pb.js';
import { JobServer } from '../../../src/runners/portable/job-server.js';
import { serverSide } from '../../../src/runners/portable/rpc.js';
import type { Job } from '../../../src/runners/runner.js';
import { startApiDouble } from '../../runners/dataflow/api-double.js';
import { runContext, scratchFolder } from '../../support/context.js';

/** Stands where Dataflow starts containers: it runs the image's entry point, with the contract's flags. */
async function startContainerHost(imageEnv) {
  const boot = join(packageRoot, 'deploy/dataflow-boot');
  const folder = scratchFolder();
  const server = new Server();
  const children: ReturnType<typeof spawn>[] = [];
  const { startWorker, stopWorker } = BeamFnExternalWorkerPool.method;
  function start({ request }, respond) {
    const flags = [
      `--id=${request.workerId}`,
      ...['provision', 'logging', 'artifact'].map(
        (name) => `--${name}_endpoint=${request[`${name}Endpoint`].url}`,
      ),
      // Left out so that it has to come from provisioning: --control_endpoint.
      `--semi_persist_dir=${folder}`,
    ];
    const env = {
      PATH: process.env.PATH,
      HEADGATE_HOME: packageRoot,
      HEADGATE_DATA: folder,
      ...imageEnv,
    };
    children.push(spawn(boot, flags, { env, stdio: 'inherit' }));
    respond(null, {});
  }
  server.addService(
    { start: serverSide(startWorker), stop: serverSide(stopWorker) },
    { start, stop: (_call, respond) => respond(null, {}) },
  );
  onTestFinished(() => {
    server.forceShutdown();
    for (const child of children) child.kill('SIGKILL');
  });
  const port = await promisify(server.bindAsync.bind(server))(
    '127.0.0.1:0',
    ServerCredentials.createInsecure(),
  );
  return `127.0.0.1:${port}`;
}

/** A Dataflow that fetches each job's staged pipeline and runs it on Prism, until the test ends. */
export async function startDataflowOnPrism(prism: { host: string }, imageEnv) {
  const url = await startContainerHost(imageEnv);
  const server = new JobServer(prism.host, 0);
  const context = runContext({ env: imageEnv });
  const staged: Buffer[] = [];

  const double = await startApiDouble(async ({ name, environment }) => {
    const { pipelineUrl, pipelineProtoHash } = environment.sdkPipelineOptions.options;
    const bytes = await readBytes(
      (await fileSystemFor(pipelineUrl, context).stat(pipelineUrl))!,
      context,
    );
    staged.push(bytes);
    expect(createHash('sha256').update(bytes).digest('hex')).toBe(pipelineProtoHash);

    const pipeline = fromBinary(PipelineSchema, bytes);
    const [{ environmentId, containerImage }] =
      environment.workerPools[0].sdkHarnessContainerImages;
    const container = pipeline.components!.environments[environmentId]!;
    expect(fromBinary(DockerPayloadSchema, container.payload)).toMatchObject({ containerImage });
    container.urn = 'beam:env:external:v1';
    container.payload = toBinary(
      ExternalPayloadSchema,
      create(ExternalPayloadSchema, { endpoint: { url } }),
    );

    const remote = await server.submit(pipeline, {
      context,
      cluster: { jobName: name, maxNumWorkers: 1 },
    } as unknown as Job);
    return {
      state: async () => (await server.state(remote)).toUpperCase(),
      cancel: () => server.cancel(remote),
      errors: () => server.errors(remote),
    };
  });
  onTestFinished(() => {
    double.stop();
    server.close();
  });
  return { ...double, staged };
}
