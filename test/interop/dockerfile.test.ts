import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import picomatch from 'picomatch';
import { expect, onTestFinished, test } from 'vitest';
import { HeadgateClient } from '../../src/client/index.js';
import { packageRoot } from '../../src/package-root.js';
import { scratchFolder } from '../support/context.js';
import { run } from '../support/tools.js';

const linesOf = (file: string) =>
  readFileSync(join(packageRoot, file), 'utf8')
    .replaceAll('\\\n', '')
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith('#'));

const isIgnored = picomatch(linesOf('.dockerignore'), { dot: true });

/** One stage of the image, with a folder for its file system. */
const newStage = () => ({
  root: scratchFolder(),
  workdir: '/',
  user: 'root',
  env: {} as Record<string, string>,
  command: [] as string[],
});
type Stage = ReturnType<typeof newStage>;

function copy(stage: Stage, words: string[], stages: Map<string, Stage>) {
  const from = words[0]?.startsWith('--from=') ? stages.get(words[0].slice(7))!.root : undefined;
  const intoFolder = words.at(-1)!.endsWith('/');
  const target = join(stage.root, resolve(stage.workdir, words.pop()!));
  for (const source of words
    .filter((word) => !word.startsWith('--'))
    .map((word) => join(from ?? packageRoot, word))) {
    cpSync(source, intoFolder ? join(target, basename(source)) : target, {
      recursive: true,
      verbatimSymlinks: true,
      filter: (path) => from !== undefined || !isIgnored(relative(packageRoot, path) || '.'),
    });
  }
}

/** Carries out the Dockerfile on this machine's Node, but for what would change the system. */
async function build() {
  const stages = new Map<string, Stage>();
  let stage = newStage();
  for (const line of linesOf('Dockerfile')) {
    const [instruction, ...words] = line.split(/ +/);
    if (instruction === 'FROM')
      stages.set(words[2]!, (stage = structuredClone(stages.get(words[0]!)) ?? newStage()));
    else if (instruction === 'WORKDIR') mkdirSync(join(stage.root, (stage.workdir = words[0]!)));
    else if (instruction === 'COPY') copy(stage, words, stages);
    else if (instruction === 'ENV')
      Object.assign(stage.env, Object.fromEntries(words.map((word) => word.split('='))));
    else if (instruction === 'USER') stage.user = words[0]!;
    else if (instruction === 'ENTRYPOINT' || instruction === 'CMD')
      stage.command.push(...JSON.parse(words.join(' ')));
    else if (instruction === 'RUN' && words[0] === 'npm')
      await run('npm', words.slice(1), { cwd: join(stage.root, stage.workdir) });
    else expect(line).toMatch(/^(EXPOSE|RUN apt-get) /);
  }
  return stage;
}

test(
  "the Dockerfile's steps give a service that runs a pipeline and stops on SIGTERM",
  { timeout: 900_000 },
  async () => {
    const { root, workdir, user, env, command } = await build();
    const cwd = join(root, workdir);
    expect(user).toBe('node');
    expect(existsSync(join(cwd, 'node_modules/vitest'))).toBe(false);

    const outside = { HOST: '127.0.0.1', PORT: '0', HEADGATE_AUTH: 'token', HEADGATE_TOKEN: 't' };
    const service = spawn(command[0]!, command.slice(1), {
      cwd,
      env: {
        PATH: process.env.PATH,
        ...env,
        HEADGATE_DATA: join(root, env.HEADGATE_DATA!),
        ...outside,
      },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    onTestFinished(() => void service.kill('SIGKILL'));
    let url = '';
    for await (const line of createInterface({ input: service.stdout })) {
      url = /listening at (http:[^"]+)/.exec(line)?.[1] ?? '';
      if (url) break;
    }
    service.stdout.resume();

    const { outputs } = await new HeadgateClient({ url, token: 't' }).run('author-wordcount');
    expect(outputs[0]?.rows).toBeGreaterThan(0);
    for (const page of ['/', '/docs']) {
      expect((await fetch(url + page, { headers: { authorization: 'Bearer t' } })).status).toBe(
        200,
      );
    }
    service.kill('SIGTERM');
    expect(await once(service, 'exit')).toEqual([0, null]);
  },
);
