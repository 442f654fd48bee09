import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/*.browser.ts', '**/*.engine.ts', '**/*.package.ts', '**/testing/**'];

/** The invariants of docs/architecture.md that are about imports, each with the files that it does not bind. */
const IMPORT_RULES = {
  'pure-compiler': {
    pattern: /^node:/,
    message: 'Only the command line, the Node host and the tools may import from Node.',
    ignores: ['src/cli/**', 'src/tooling/**', 'benches/**', '**/node-*.ts'],
  },
  'binaryen-confined': {
    pattern: /binaryen$/,
    message: 'Only the emitter and the library may touch Binaryen.',
    ignores: ['src/emit/**', 'runtime/library/**', 'src/tooling/**', 'src/cli/load-binaryen.ts'],
  },
  'no-dialects-after-lowering': {
    pattern: /\/dialects\//,
    message: 'Nothing after lowering may know the dialect.',
    files: ['src/ir/**', 'src/optimize/**', 'src/emit/**'],
  },
  'runtime-stands-alone': {
    pattern: /\/src\//,
    message: 'The runtime must load without the compiler.',
    files: ['runtime/**'],
  },
};

const forbidImports = ({ pattern, message }) => ({
  create: (context) => ({
    'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration'({ source }) {
      if (pattern.test(source?.value ?? '')) context.report({ node: source, message });
    },
  }),
});
const invariants = {
  rules: Object.fromEntries(Object.entries(IMPORT_RULES).map(([name, rule]) => [name, forbidImports(rule)])),
};

export default defineConfig(
  { ignores: ['dist/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { plugins: { invariants }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    ignores: TESTS,
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  Object.entries(IMPORT_RULES).map(([name, { files = ['**/*.ts'], ignores = [] }]) => ({
    files,
    ignores: [...ignores, ...TESTS],
    rules: { [`invariants/${name}`]: 'error' },
  })),
);
