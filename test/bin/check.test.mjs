import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, Project} from '../support/project.mjs';

/** A line that ends in `//! text` must get one finding, which holds that text. No other line may get any. */
async function assertFindings(files) {
  const project = new Project(files);
  const {status, stdout, stderr} = await project.tooling(['--check', Object.keys(files)[0]]);
  const expected = Object.entries(files).flatMap(([file, text]) =>
    text
      .split('\n')
      .flatMap((line, index) => (line.includes('//! ') ? [[`${file}:${index + 1}`, line.split('//! ')[1]]] : [])),
  );
  const found = [...stderr.matchAll(/^([^:\n]+:\d+)(?::\d+)?: (.*)$/gm)];
  assert.deepEqual(
    found.map(([, place]) => place),
    expected.map(([place]) => place),
    stderr,
  );
  expected.forEach(([, text], index) => assert.ok(found[index][2].includes(text), found[index][0]));
  assert.deepEqual([status, stdout], [found.some(([, , text]) => text.startsWith('error')) ? 1 : 0, '']);
  if (expected.length === 0) assert.equal(stderr, '');
  assert.equal(project.has('ran'), false);
}

test('undefined names are errors, with the nearest', () =>
  assertFindings({
    'script.mjs': `import {writeFileSync} from 'node:fs';
      writeFileSync('ran', ''); sh('touch ran');
      const version = 1;
      echo(verison); //! error: verison is not defined. Did you mean version?
      function later() { wirteFile('a', ''); } //! Did you mean writeFile?
      counter += 1; //! counter is not defined
      total = 0; //! total is not defined
      ({a: part} = {}); //! part is not defined
      for (item of []); //! item is not defined
      { const inner = 1; function local() {} }
      echo({inner}); //! inner is not defined
      local(); //! local is not defined
      echo(document.title); //! document is not defined`,
  }));

test('names that do exist raise no alarm', () =>
  assertFindings({
    'script.js': `/* global fromLinter, other:readonly */
      total = 0; for (key in {}) echo(total, key, fromLinter, other);
      { function hoisted() {} } hoisted();
      Object.assign(globalThis, {assigned: 1}); globalThis['indexed'] = 1; Object.defineProperty(global, 'defined', {});
      require('./lib'); echo(assigned, indexed, defined, fromLib);
      if (typeof Deno !== 'undefined') Deno.exit();
      const page = {}; page.evaluate(() => document.title); page.$$eval('a', (all) => all.map(() => window.name));
      with (Math) echo(PI);
      outer: for (const {a = 1, ...rest} of []) { echo(a, rest, {b: 1}.b); continue outer; }
      class Thing { static #count = 0; size = Thing.#count; grow() { return [arguments, new.target]; } }
      try {} catch ({message}) { echo(message, fetch, URL, __dirname, module, undefined, toString); }
      retry(echo(ITERATION)); exports.a = 1;`,
    'lib.js': 'globalThis.fromLib ??= 1;',
  }));

test('types are no names, and declared names exist', () =>
  assertFindings({
    'script.ts': `import type {Shape} from './types';
      import fs = require('node:fs');
      enum Level {Low, High = Low}
      namespace Space { export const size = 1; }
      declare global { var shared: string; function helper(): void; }
      declare const first: string, second: string;
      declare enum Ambient {One}
      (globalThis as any).cast = 1;
      abstract class Box<T> implements Shape { constructor(private item: T) {} abstract open(by: Missing): void; }
      echo(fs, Level.High, Space.size, shared, helper(), first, second, Ambient.One, cast, {} satisfies Shape);
      echo(absent as string); //! absent is not defined`,
  }));

test('the shell reads every literal command', () =>
  assertFindings({
    'script.js': `const box = ssh('box').with({quiet: true}), name = argv[0], options = {shell: true};
      sh('echo "open'); //! error: The shell cannot read this command
      sh.lines\`for f in \${name}; do\`; //! cannot read
      box.ok('if true; ' + 'then'); //! cannot read
      const named = 'case x in'; //! cannot read
      sh.start(named);
      sh(\`
        echo fine
        fi # //! unexpected token
      \`);
      sh\`echo \\\`cat \${name}\\\`\`; //! between backticks`,
  }));

test('commands that are right, or cannot be known, raise no alarm', () =>
  assertFindings({
    'script.js': `const name = argv[0], code = sh.raw('then'), closing = () => sh.raw('fi');
      sh\`\${name}=1 make; diff <(ls) <(ls) && [[ \${name} =~ ^(a|b)$ ]]; echo $(( \${name} + 1 )) {1..\${name}} 2>&\${name}\`;
      sh\`if true; \${code} :; fi\`; sh\`if true; then :; \${closing()}\`; sh\`if \${sh.raw('a; then b; fi')}\`;
      sh\`echo \\\${HOME} \\( "\${name}"\`;
      sh('shopt -s extglob\\nls !(a)'); sh('cat <<EOF\\n"(\\nEOF'); sh(['echo', '"']); sh(name); sh('');
      sh('make ' + (name ? 'a' : 'b')); sh(\`sleep \${1}\`);
      let changed = 'if'; changed += ' a; then b; fi'; sh(changed);
      { const sh = (text) => text; sh('if'); sh(\`a \${name}\`); }
      require('./python');`,
    'python.js': `sh('print("a" if 1 else "b")', {shell: 'python3'});`,
  }));

test('values that go into a command unquoted are warnings', () =>
  assertFindings({
    'script.js': `const name = argv[0];
      sh(\`rm \${name}\`); //! warning: A value goes into this command unquoted
      docker('db').text('cat ' + name); //! unquoted
      const command = \`rm \${name}\`; //! unquoted
      sh(command);`,
  }));

test('steps that will block are warnings, and those that will not are none', () =>
  assertFindings({
    'script.js': `function size(file) { return stat(file).size; }
      const bySize = (a, b) => size(a) - size(b);
      class Repo {
        head = sh.text('git rev-parse HEAD'); //! warning: This step will block
        constructor() { size('a'); } //! constructor
        get dirty() { return sh.ok('git diff'); } //! getter
        once(work) { return work(); }
        pull() { sh('git pull'); }
      }
      function* files(list = //
        glob('*')) { //! default parameter
        yield readFile('a'); } //! generator
      argv.sort((a) => size(a)); //! a callback that cannot wait
      argv.sort(bySize); //! The steps of bySize will block
      setTimeout(() => sh('true')); //! callback
      setTimeout(async () => sh('true')); argv.sort((a) => (which(a) ? 1 : 0)); console.log(bySize);
      Object.keys(env).map((name) => size(name)).forEach(size); new Repo().once(() => sh('true'));
      parallel.map(argv, (name) => sh\`echo \${name}\`); retry(() => size('a'));
      sh.use((command, next) => (sh('true'), next(command)));
      await Promise.all(argv.map(() => sh('true')));`,
  }));

test('imported script files are checked too, once each, and packages are not', () =>
  assertFindings({
    'script.js': `import './a.js'; import 'package'; import data from './data.json';
      require('./generated.js'); //! warning: There is no file ./generated.js yet`,
    'a.js': `import './script.js'; import './b.js'; import './c.js';\nnothing(); //! nothing is not defined`,
    'b.ts': `import './a.js';\nconst = 1; //! error: Unexpected token`,
    'c.js': `const alias = retry; //! error: retry cannot be aliased`,
    'node_modules/package/index.js': 'nothing();',
  }));

test('Markdown is checked with its own line numbers', () =>
  assertFindings({
    'notes.md': '# Title\n\n```js\nnothing(); //! not defined\n```\n\n```sh\necho a\ndone # //! cannot read\n```\n',
  }));

test('an expression has x and i, and the last line counts the findings', async () => {
  const project = new Project();
  assertPrinted(await project.tooling(['--check', '--lines', '{line: x, index: i}']), '');
  assertFailed(
    await project.tooling(['--check', '-e', 'x; i; sh("a" + argv)']),
    1,
    /x is not defined\.\n/,
    /\n2 errors, 1 warning\n$/,
  );
});
