import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const deterministicLayers =
  'src/{core,hal,protocol,astro,flight,sim,ground,spacecraft,verify,analysis,parts}/**/*.ts';
const reason = 'One seed must give one history: take time, randomness and I/O as arguments.';

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [typescript.configs.recommended],
    rules: { eqeqeq: 'error', '@typescript-eslint/consistent-type-imports': 'error' },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['**/*.test.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unnecessary-condition': [
        'error',
        { allowConstantLoopConditions: true },
      ],
    },
  },
  {
    // Each route that is chained on gives back the same Hono, under the type of its base class.
    files: ['src/host/server/routes/*.ts'],
    rules: { '@typescript-eslint/no-unsafe-class-instance-assignment': 'off' },
  },
  {
    files: [deterministicLayers, 'src/{missions/*,upsat-bus}/**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...[
          ...['setTimeout', 'setInterval', 'setImmediate', 'queueMicrotask', 'Promise'],
          ...['process', 'Buffer', 'performance', 'console', 'crypto', 'fetch', 'globalThis'],
        ].map((name) => ({ name, message: reason })),
      ],
      'no-restricted-properties': [
        'error',
        { object: 'Date', property: 'now', message: reason },
        { object: 'Math', property: 'random', message: reason },
      ],
      'no-restricted-syntax': [
        'error',
        { selector: ':function[async=true]', message: reason },
        { selector: 'NewExpression[callee.name="Date"][arguments.length=0]', message: reason },
        {
          selector:
            ':matches(Program, ExportNamedDeclaration) > VariableDeclaration[kind!="const"]',
          message: 'Module-level state would be shared by two satellites in one process.',
        },
      ],
    },
  },
);
