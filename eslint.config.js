import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const TESTS = [
  '**/*.test.ts',
  '**/*.browser.ts',
  '**/*.engine.ts',
  '**/*.editor.ts',
  '**/*.package.ts',
  '**/testing/**',
];

export default defineConfig(
  { ignores: ['**/dist/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { rules: { eqeqeq: 'error' } },
  { files: ['editors/**/*.js'], languageOptions: { globals: { process: 'readonly' } } },
  {
    files: ['**/*.ts'],
    ignores: TESTS,
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
);
