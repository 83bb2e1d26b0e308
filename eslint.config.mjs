import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import {readTable} from './scripts/declarations.mjs';

const scriptGlobals = Object.fromEntries(Object.keys(await readTable()).map((name) => [name, 'readonly']));

export default typescript.config(
  {ignores: ['dist', 'test/**/*.out.js', 'test/{package,compatibility}/fixtures']},
  js.configs.recommended,
  {
    languageOptions: {globals: globals.node},
    rules: {
      eqeqeq: ['error', 'always', {null: 'ignore'}],
      'no-unused-vars': ['error', {argsIgnorePattern: '^_', ignoreRestSiblings: true}],
    },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', {allowExpressions: true}],
      // `require` is how a part of the runtime waits to be loaded until a script needs it.
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/no-unused-vars': ['error', {argsIgnorePattern: '^_', ignoreRestSiblings: true}],
    },
  },
  {
    files: ['{bin,plugin,register,src}/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          // The one exception is a register of the calling convention, which holds only for the length of a call.
          selector: ':matches(Program, Program > ExportNamedDeclaration) > VariableDeclaration[kind=/^(let|var)$/]',
          message: 'No module-level variables. Use runState in src/core/run.ts, or once() for what is made one time.',
        },
      ],
    },
  },
  {
    // These are run by the product.
    files: ['tasks.js', 'examples/**/*.js', 'test/**/*.js'],
    languageOptions: {globals: scriptGlobals, parserOptions: {ecmaFeatures: {globalReturn: true}}},
  },
);
