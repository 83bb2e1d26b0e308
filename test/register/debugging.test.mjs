import assert from 'node:assert/strict';
import {SourceMap} from 'node:module';
import path from 'node:path';
import {test} from 'node:test';
import {setTimeout as sleep} from 'node:timers/promises';
import {pathToFileURL} from 'node:url';
import {NODE, Project, ROOT, runScript, TOOLING} from '../support/project.mjs';
import {until} from '../support/until.mjs';

/** Each line that names `never` does not run, and each that names `runs` does. */
const COVERED = {
  'main.js': `import {used} from './lib.ts';
function namesStep(runs) {
  if (runs === 'no') {
    sh\`never\`;
  }
  return sh.text\`echo \${runs}\`;
}
function callsHelper(word) {
  const runs = namesStep(word);
  if (word === 'no') {
    return namesStep('never');
  }
  return runs;
}
function never() {
  return callsHelper('never');
}
async function later() {
  await callsHelper('runs');
}
callsHelper('runs');
'ab'.replace('a', (word) => {
  return callsHelper('runs');
});
await later('runs');
try {
  retry(2, used('runs'));
} catch {
  never();
}
import 'node:os';
task('other', () => {
  sh\`never\`;
});
task('default', () => {
  const sent = (0, eval)(\`(\${(object) => object.toUpperCase()})\`);
  echo(sent('runs'));
});
`,
  'lib.ts': `interface Shape {}
export function used(word: string): string {
  return sh.text\`echo runs\`;
}
export function unused(object: any): string {
  object.never();
  return 'never';
}
export const plain = (x: number) => {
  return 'never';
};
`,
};

test('coverage counts the lines that ran, and only those', async () => {
  const project = new Project(COVERED);
  const c8 = [process.execPath, path.join(ROOT, 'node_modules/c8/bin/c8.js'), '--reporter=json'];
  // What an ordinary run has left in the cache must not serve.
  await project.tooling(['main.js']);
  const {status, stdout, stderr} = await project.exec([...c8, ...TOOLING, 'main.js']);
  assert.deepEqual([status, stdout], [0, 'RUNS\n'], stderr);
  const report = JSON.parse(project.read('coverage/coverage-final.json'));
  for (const [name, source] of Object.entries(COVERED)) {
    const counts = report[project.path(name)].s;
    const isWrong = (line, index) => (counts[index] > 0 ? /never/ : /runs/).test(line);
    assert.deepEqual(source.split('\n').filter(isWrong), []);
  }
});

/** Prints each pause as a debugger without source maps sees it, with the map of its file. */
const DEBUGGER = `const session = new (require('node:inspector').Session)();
  session.connect();
  const maps = {};
  session.on('Debugger.scriptParsed', ({params}) => (maps[params.scriptId] = params.sourceMapURL));
  session.on('Debugger.paused', ({params: {callFrames: [{location}]}}) => {
    require('node:fs').writeSync(1, JSON.stringify({...location, map: maps[location.scriptId]}) + '\\n');
  });
  session.post('Debugger.enable');
  session.post('Debugger.setBreakpointByUrl', {urlRegex: 'lib\\\\.ts$', lineNumber: 5});
  session.post('Debugger.setBreakpointByUrl', {urlRegex: 'main\\\\.js$', lineNumber: 3});`;

const DEBUGGED = {
  'node_modules/debugger.js': DEBUGGER,
  'main.js': `import {twice} from './lib.ts';

twice('a');
'b'.replace('b', twice);
debugger;`,
  'lib.ts': `type Word = string;
const once = (word: Word) => sh.text\`echo \${word}\`;

export function twice(word: Word) {
  using held = null;
  const first = once(word);
  return first + once(word);
}`,
};

for (const [way, command] of Object.entries({command: [TOOLING[1]], hook: ['--import', 'tooling-js/register']})) {
  test(`breakpoints and debugger stop on the script’s own lines, through the ${way}`, async () => {
    const project = new Project(DEBUGGED).link();
    const flags = ['--inspect=127.0.0.1:0', '--import', './node_modules/debugger.js'];
    const {stdout, stderr} = await project.exec([NODE, ...flags, ...command, 'main.js']);
    const pauses = stdout
      .trim()
      .split('\n')
      .map((line) => {
        const {lineNumber, columnNumber, map} = JSON.parse(line);
        const entry = new SourceMap(JSON.parse(atob(map.split(',')[1]))).findEntry(lineNumber, columnNumber);
        return [entry.originalSource, entry.originalLine + 1, lineNumber + 1];
      });
    const at = (name, line) => [pathToFileURL(project.path(name)).href, line, line];
    assert.deepEqual(pauses, [at('lib.ts', 6), at('main.js', 4), at('lib.ts', 6), at('main.js', 5)], stderr);
  });
}

test('an ordinary run loads no inspector, and its code has no source map', async () => {
  const source = `echo(process.moduleLoadList.includes('NativeModule inspector'));`;
  assert.equal((await runScript(source)).stdout, 'false\n');
  assert.doesNotMatch((await runScript(source, {flags: ['--compile']})).stdout, /sourceMappingURL/);
});

for (const [way, command] of Object.entries({command: [TOOLING[1]], hook: ['-r', 'tooling-js/register']})) {
  test(`node --watch sees every script file, even one that does not compile, through the ${way}`, async () => {
    const main = (word) => `import {word} from './lib.ts'; echo('${word}', word);`;
    const project = new Project({'main.js': main('first'), 'lib.ts': 'export const word = ;'}).link();
    const run = project.start([NODE, '--watch', ...command, 'main.js']);
    // Nothing tells when the watcher has taken a file on, so the change is made until it is seen.
    const change = (files, shown) =>
      until(() => run.stdout.includes(shown) || (project.write(files), sleep(1000, false)));
    try {
      await run.shows(/Failed running/);
      await change({'lib.ts': `export const word = 'mended';`}, 'first mended');
      await change({'main.js': main('second')}, 'second mended');
    } finally {
      run.child.kill();
      await run.ended;
    }
  });
}
