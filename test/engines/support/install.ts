import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { installPip, installTool, run } from '../../support/tools/install.js';
import { findOnPath, MissingToolchain } from '../../support/tools/toolchains.js';

const PRISM = 'github.com/apache/beam/sdks/v2/go/cmd/prism@v2.78.0';
// With version 1.7 of SLF4J, which the runners ask for, they log nothing.
const LOGGER = 'org.slf4j:slf4j-simple:2.0.16';
const FLINK = ['org.apache.beam:beam-runners-flink-1.20:2.77.0', LOGGER];
const SPARK = [
  'org.apache.beam:beam-runners-spark-3:2.77.0',
  'org.apache.spark:spark-core_2.12:3.5.5',
  'org.apache.spark:spark-streaming_2.12:3.5.5',
  LOGGER,
];

function need(command: string, debianPackage: string) {
  const path = findOnPath(command);
  if (path) return path;
  throw new MissingToolchain(`Install ${command} (Debian: ${debianPackage}).`);
}

/** The path of Prism, which is built from source: about five minutes on two cores. */
export async function installPrism() {
  const folder = await installTool('prism', PRISM, (GOBIN) =>
    run(need('go', 'golang-go'), ['install', PRISM], { env: { ...process.env, GOBIN } }),
  );
  return join(folder, 'prism');
}

/** The class path of these Maven artifacts and all that they need. */
async function installJars(name: string, artifacts: string[]) {
  const dependencies = artifacts.map((artifact) => {
    const [group, id, version] = artifact.split(':');
    return `<dependency><groupId>${group}</groupId><artifactId>${id}</artifactId><version>${version}</version></dependency>`;
  });
  const pom = `<project><modelVersion>4.0.0</modelVersion>
    <groupId>headgate</groupId><artifactId>${name}</artifactId><version>1</version>
    <dependencies>${dependencies.join('')}</dependencies></project>`;
  const folder = await installTool(name, artifacts, async (cwd) => {
    await writeFile(join(cwd, 'pom.xml'), pom);
    const args = [
      '--batch-mode',
      '--quiet',
      'dependency:copy-dependencies',
      '-DoutputDirectory=lib',
    ];
    await run(need('mvn', 'maven'), args, { cwd });
  });
  return join(folder, 'lib', '*');
}

export const installFlink = () => installJars('flink', FLINK);
export const installSpark = () => installJars('spark', SPARK);

/** A Python with Beam's SDK, and just enough of its `gcp` extra to describe a Dataflow job. */
export async function installDataflowPeer() {
  const packages = [
    'apache-beam==2.78.0',
    'google-cloud-dataflow-client==0.13.0',
    'google-cloud-storage>=3,<4',
    'google-auth-httplib2<0.3',
  ];
  return {
    python: join(await installPip('dataflow-peer', packages, { python: '3.11' }), 'bin/python'),
  };
}
