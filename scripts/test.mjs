// npm test [word…]: runs the test files whose paths hold one of the words, or all of them.
import {spawnSync} from 'node:child_process';
import {readdirSync} from 'node:fs';
import {availableParallelism} from 'node:os';
import {join} from 'node:path';

const words = process.argv.slice(2);
// The other tests need the programs of Unix.
const folder = process.platform === 'win32' ? join('test', 'windows') : 'test';
const files = readdirSync(folder, {recursive: true})
  .map((file) => join(folder, file))
  .filter((file) => file.endsWith('.test.mjs') && (words.length === 0 || words.some((word) => file.includes(word))))
  .sort();
if (files.length === 0) {
  console.error(`No test file has ${words.join(' or ')} in its path.`);
  process.exit(2);
}
const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${availableParallelism()}`];
process.exitCode = spawnSync(process.execPath, [...flags, ...files], {stdio: 'inherit'}).status ?? 1;
