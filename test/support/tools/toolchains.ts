import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

/** Something the tests cannot install by themselves. The message says what to install. */
export class MissingToolchain extends Error {}

const pathFolders = () => (process.env.PATH ?? '').split(delimiter).filter(Boolean);
const entries = (folder: string) => (existsSync(folder) ? readdirSync(folder) : []);

export function findOnPath(command: string) {
  return pathFolders()
    .map((folder) => join(folder, command))
    .find((path) => existsSync(path));
}

export function findJava() {
  const java = findOnPath('java');
  // macOS has a `java` on PATH even where there is no runtime behind it.
  if (java && spawnSync(java, ['-version']).status === 0) return java;
  throw new MissingToolchain('Install Java 17 or later (Debian: default-jre-headless).');
}

/** The first Python that can make a venv and is `version` ("3.13") or later. */
export function findPython(version: string) {
  const check = `import ensurepip, sys; assert sys.version_info >= (${version.replace('.', ',')}); print(sys.executable)`;
  for (const candidate of pythonCandidates(version)) {
    const { status, stdout } = spawnSync(candidate, ['-c', check], { encoding: 'utf8' });
    if (status === 0) return stdout.trim();
  }
  throw new MissingToolchain(
    `Install Python ${version} or later with its venv module, on PATH or through pyenv or uv.`,
  );
}

function pythonCandidates(version: string) {
  const managed = [
    join(process.env.PYENV_ROOT ?? join(homedir(), '.pyenv'), 'versions'),
    process.env.UV_PYTHON_INSTALL_DIR ?? join(homedir(), '.local/share/uv/python'),
  ].flatMap((root) => entries(root).map((name) => join(root, name, 'bin')));
  const folders = [...pathFolders(), ...managed];
  // The version asked for is the one its pins were tried on, so it comes first.
  return [`python${version}`, 'python3']
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .filter((path) => existsSync(path));
}
