// Module hooks that let users' pipelines load as they are: TypeScript, from any folder.
import { readFile } from 'node:fs/promises';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

const VERSION = 'headgate-version';
const TYPESCRIPT = /\.m?ts$/;

export const resolve: ResolveHook = async (specifier, context, next) => {
  const parent = context.parentURL?.startsWith('file:') ? new URL(context.parentURL) : undefined;
  const version = parent?.searchParams.get(VERSION);
  // Only a pipeline's own modules carry a version. Everything else resolves as usual.
  if (!version) return next(specifier, context);

  // The running copy, so that its classes are the ones the engine knows.
  const fromHeadgate = { ...context, parentURL: import.meta.url };
  if (/^headgate(\/|$)/.test(specifier)) return next(specifier, fromHeadgate);
  if (!specifier.startsWith('.')) {
    try {
      return await next(specifier, context);
    } catch (error) {
      if (specifier === 'zod') return next(specifier, fromHeadgate);
      throw error;
    }
  }

  let notFound: unknown;
  for (const spelling of [specifier, specifier.replace(/js$/, 'ts'), `${specifier}.ts`]) {
    try {
      const resolved = await next(spelling, context);
      return { ...resolved, url: `${resolved.url}?${VERSION}=${version}` };
    } catch (error) {
      notFound ??= error;
    }
  }
  throw notFound;
};

export const load: LoadHook = async (url, context, next) => {
  if (!url.includes(`?${VERSION}=`)) return next(url, context);
  const path = fileURLToPath(url);
  if (!TYPESCRIPT.test(path)) return next(url, context);

  const { transform } = await import('esbuild');
  const { code } = await transform(await readFile(path, 'utf8'), {
    loader: 'ts',
    format: 'esm',
    target: `node${process.versions.node}`,
    sourcefile: path,
    sourcemap: 'inline',
  });
  return { format: 'module', source: code, shortCircuit: true };
};
