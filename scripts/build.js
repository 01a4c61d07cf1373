// Compiles the package into dist/. With --quick, types are neither checked nor declared.
import { execFileSync } from 'node:child_process';
import { appendFileSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');

/** The licences of the packages in a bundle. Their terms ask that every copy carries them. */
function licenceNotices({ inputs }) {
  const folders = Object.keys(inputs).map(
    (path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0],
  );
  const notices = [...new Set(folders)].filter(Boolean).map((folder) => {
    const name = folder.split('node_modules/').at(-1);
    return `/*! ${name}\n\n${readFileSync(resolve(root, folder, 'LICENSE'), 'utf8')}*/\n`;
  });
  return notices.join('');
}

async function bundleConsole() {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['web/main.tsx', 'web/styles/index.css'],
    entryNames: 'console',
    outdir: 'dist/web',
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    legalComments: 'none',
    metafile: true,
  });
  appendFileSync(join(root, 'dist/web/console.js'), licenceNotices(metafile));
}

if (process.argv.includes('--quick')) {
  const folders = readdirSync(root).filter((name) => /^(cli|routes|pipelines|src)$/.test(name));
  await build({
    absWorkingDir: root,
    entryPoints: folders.map((folder) => `${folder}/**/*.ts`),
    outbase: '.',
    outdir: 'dist',
    target: 'node20',
  });
} else {
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc], { cwd: root, stdio: 'inherit' });
}
await bundleConsole();
