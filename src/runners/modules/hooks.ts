// Module hooks that let users' pipelines load as they are: TypeScript, from any folder.
import { readFile } from 'node:fs/promises';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

const VERSION = 'headgate-version';
const TYPESCRIPT = /\.m?ts$/;
const JAVASCRIPT = /\.m?js$/;
const MODULE_SYNTAX = /^(import|export)[\s{*]/m;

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
  const completed = ['.ts', '.js', '/index.ts', '/index.js'].map((end) => specifier + end);
  for (const spelling of [specifier, specifier.replace(/js$/, 'ts'), ...completed]) {
    try {
      const resolved = await next(spelling, context);
      const url = `${resolved.url}?${VERSION}=${version}`;
      // TypeScript lets JSON be imported without the attribute that Node asks for.
      const isJson = resolved.url.endsWith('.json');
      return { ...resolved, url, ...(isJson && { importAttributes: { type: 'json' } }) };
    } catch (error) {
      notFound ??= error;
    }
  }
  throw notFound;
};

export const load: LoadHook = async (url, context, next) => {
  if (!url.includes(`?${VERSION}=`)) return next(url, context);
  const path = fileURLToPath(url);
  const isTypeScript = TYPESCRIPT.test(path);
  if (!isTypeScript && !JAVASCRIPT.test(path)) return next(url, context);
  const source = await readFile(path, 'utf8');
  // A file's syntax says that it is a module, whatever the nearest package.json says.
  if (!isTypeScript && !MODULE_SYNTAX.test(source)) return next(url, context);

  // JavaScript is compiled too, because Node's own syntax errors name no line.
  const { transform } = await import('esbuild');
  const { code } = await transform(source, {
    loader: isTypeScript ? 'ts' : 'js',
    format: 'esm',
    target: `node${process.versions.node}`,
    sourcefile: path,
    sourcemap: 'inline',
  });
  return { format: 'module', source: code, shortCircuit: true };
};
