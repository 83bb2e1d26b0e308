// A throw-away folder in which a test runs the built command, as a user would.
import assert from 'node:assert/strict';
import {spawn} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {until} from './until.mjs';

export const ROOT = path.join(import.meta.dirname, '../..');
export const DIST = path.join(ROOT, 'dist');

/** The Node that runs the product. The tests themselves stay on the one that started them. */
export const NODE = process.env.TOOLING_TEST_NODE ?? process.execPath;
export const TOOLING = [NODE, path.join(DIST, 'tooling.js')];

/** Only a run that hangs takes this long. */
const DEADLINE = 120_000;

const BASE = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'tooling-test-')));
const running = new Set();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
  fs.rmSync(BASE, {recursive: true, force: true});
});

// What a CI service or npm sets would change what the product prints.
const AMBIENT =
  /^(CI|GITHUB_.*|GITLAB_.*|NO_COLOR|FORCE_COLOR|BASH_ENV|NODE_(OPTIONS|TEST_CONTEXT)|TOOLING_.*|npm_(?!config_(registry|cache)$).*)$/;
const ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !AMBIENT.test(name))),
  TOOLING_CACHE_DIR: path.join(BASE, 'cache'),
};

/** Wine cannot make links. */
function forwardingPackage() {
  const entries = ['index', 'register', 'plugin', 'runtime'].map((name) => [
    `node_modules/tooling-js/dist/${name}.js`,
    `module.exports = require(${JSON.stringify(path.join(DIST, name))});`,
  ]);
  const manifest = fs.readFileSync(path.join(ROOT, 'package.json'));
  return {...Object.fromEntries(entries), 'node_modules/tooling-js/package.json': manifest};
}

export class Project {
  dir = fs.mkdtempSync(path.join(BASE, 'project-'));

  constructor(files = {}) {
    this.write(files);
  }

  path(name) {
    return path.join(this.dir, name);
  }

  /** A file that starts with `#!` is made executable. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), {recursive: true});
      fs.writeFileSync(this.path(name), content, {mode: String(content).startsWith('#!') ? 0o755 : 0o644});
    }
    return this;
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  /** Lets the project's files load `tooling-js` by name. */
  link() {
    fs.mkdirSync(this.path('node_modules'), {recursive: true});
    if (process.platform === 'win32') return this.write(forwardingPackage());
    fs.symlinkSync(ROOT, this.path('node_modules/tooling-js'));
    return this;
  }

  /**
   * Starts any program. `input: null` leaves stdin open, and `detached` takes the terminal away. The output so far is in
   * `stdout` and `stderr`.
   */
  start([file, ...args], {input = '', env, cwd = '.', deadline = DEADLINE, detached} = {}) {
    const child = spawn(file, args, {cwd: path.resolve(this.dir, cwd), env: {...ENV, ...env}, detached});
    running.add(child);
    const run = {child, stdout: '', stderr: ''};
    for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (run[name] += text));
    // A program need not read its input.
    child.stdin.on('error', () => {});
    if (input !== null) child.stdin.end(input);
    const shown = () => `${run.stdout}\n${run.stderr}`;
    run.shows = (pattern) =>
      until(
        () => shown().match(pattern),
        () => `${pattern} in:\n${shown()}`,
      );
    run.ended = new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        child.kill('SIGKILL');
        reject(new Error(`${[file, ...args].join(' ')} did not end:\n${shown()}`));
      }, deadline);
      child.on('error', reject).on('close', (status, signal) => {
        clearTimeout(timer);
        running.delete(child);
        resolve({status, signal, stdout: run.stdout, stderr: run.stderr});
      });
    });
    return run;
  }

  exec(argv, options) {
    return this.start(argv, options).ended;
  }

  tooling(args, options) {
    return this.exec([...TOOLING, ...args], options);
  }
}

/** Runs `source` as script.js in a project of its own. Options: `files`, `flags`, `args`, and those of `start`. */
export async function runScript(source, {files, flags = [], args = [], ...options} = {}) {
  const project = new Project({'script.js': source, ...files});
  return {...(await project.tooling([...flags, 'script.js', ...args], options)), project};
}

/** The run succeeded, printed this, and said nothing on stderr but that attempts failed. */
export function assertPrinted({status, stdout, stderr}, expected) {
  const said = stderr.replace(/^(\[.*\] )?↻ attempt .*\n/gm, '');
  assert.deepEqual({status, stdout, stderr: said}, {status: 0, stdout: expected, stderr: ''});
}

/** The run ended with this status, and its report matches each pattern and shows none of the product's frames. */
export function assertFailed({status, stdout, stderr}, expected, ...patterns) {
  assert.equal(status, expected, `${stdout}\n${stderr}`);
  for (const pattern of patterns) assert.match(stderr, pattern);
  assert.doesNotMatch(stderr, /dist[/\\]\w+\.js:\d|node:internal/);
}
