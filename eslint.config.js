import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** Imports point one way. Each folder is listed with the layers it must not reach. */
const outOfReach = {
  'src/model': ['engine', 'io', 'runners', 'runs', 'routes', 'cli'],
  'src/engine': ['io', 'runners', 'runs', 'routes', 'cli'],
  'src/io': ['engine', 'runners', 'runs', 'routes', 'cli'],
  'src/runners': ['runs', 'routes', 'cli'],
  'src/runs': ['routes', 'cli'],
  routes: ['cli', 'engine', 'runners'],
  // The bundled pipelines and the console use the public API, as a user's code would.
  pipelines: ['src', 'routes', 'cli'],
  web: ['model', 'engine', 'io', 'runners', 'runs', 'routes', 'cli'],
};

const importDirection = Object.entries(outOfReach).map(([folder, layers]) => {
  const regex = `^(\\.\\.\\x2F)+(src\\x2F)?(${layers.join('|')})\\x2F`;
  const message = `Imports point one way: ${folder} must not reach ${layers.join(', ')}.`;
  return {
    files: [`${folder}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
      'no-restricted-syntax': [
        'error',
        { selector: `ImportExpression[source.value=/${regex}/]`, message },
      ],
    },
  };
});

export default defineConfig(
  { ignores: ['dist', '.tools', '.headgate', '**/generated'] },
  js.configs.recommended,
  ts.configs.strictTypeChecked,
  {
    languageOptions: {
      parserOptions: {
        projectService: { allowDefaultProject: ['*.js'] },
        tsconfigRootDir: import.meta.dirname,
      },
    },
    rules: {
      'no-undef': 'off',
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  importDirection,
  {
    // Tests and scripts carry no annotations, so the rules about untyped values do not apply.
    files: ['test/**', 'bench/**', 'scripts/**', '*.js'],
    rules: Object.fromEntries(
      [
        'no-unsafe-argument',
        'no-unsafe-assignment',
        'no-unsafe-call',
        'no-unsafe-member-access',
        'no-unsafe-return',
        'no-non-null-assertion',
        'require-await',
        'restrict-plus-operands',
        'restrict-template-expressions',
      ].map((rule) => [`@typescript-eslint/${rule}`, 'off']),
    ),
  },
);
