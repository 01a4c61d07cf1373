import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';

it('lets the compiler tell rows that fit a schema from rows that do not', () => {
  const fixture = join(import.meta.dirname, 'fixtures/row-types.ts');
  const program = ts.createProgram([fixture], {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    types: ['node'],
  });
  const faults = program.getSemanticDiagnostics(program.getSourceFile(fixture));
  expect(ts.formatDiagnostics(faults, ts.createCompilerHost({}))).toBe('');
});
