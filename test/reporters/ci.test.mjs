/* eslint-disable no-control-regex */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {Project, runScript, TOOLING} from '../support/project.mjs';

const GITHUB = {env: {GITHUB_ACTIONS: 'true'}};
const GITLAB = {env: {GITLAB_CI: 'true'}};
const AWKWARD = '100%0A, a: b\r\n::error::forged ##[error]old';

/**
 * Reads a log as GitHub's runner does. A command is `::name key=value,key=value::data` after any spaces, or the older
 * `##[name]` anywhere in a line. Data escapes `%`, CR and LF, and a value also `:` and `,`.
 */
function githubCommands(log) {
  const data = (text) => text.replace(/%(25|0D|0A)/g, decodeURIComponent);
  const value = (text) => text.replace(/%(25|0D|0A|3A|2C)/g, decodeURIComponent);
  return log.split(/\r\n?|\n/).flatMap((line) => {
    const [, name, list, text] = /^\s*::(\w+)(?: (.*?))?::(.*)$/.exec(line) ?? [];
    if (!name) return line.includes('##[') ? [{name: 'old form', line}] : [];
    const properties = (list?.split(',') ?? []).map((pair) => pair.split('=').map(value));
    return [{name, ...Object.fromEntries(properties), data: data(text)}];
  });
}

const outlineOf = (log) => githubCommands(log).map(({name, data}) => `${name} ${data}`.trim());

test('on GitHub a name, a path and a message arrive as they are, and forge nothing', async () => {
  const file = 'a,b:c%25/run.js';
  const project = new Project({
    [file]: `const text = ${JSON.stringify(AWKWARD)};\nstage(text, () => { throw new Error(text); });`,
  });
  const env = {...GITHUB.env, GITHUB_WORKSPACE: project.dir};
  const {stderr, stdout} = await project.tooling(['run.js'], {env, cwd: 'a,b:c%25'});
  assert.equal(stdout, '');
  assert.deepEqual(githubCommands(stderr), [
    {name: 'group', data: AWKWARD},
    {name: 'endgroup', data: ''},
    {name: 'error', file, line: '2', data: `Error: ${AWKWARD}`},
  ]);
});

test('GitHub groups are neither nested nor in branches, and close after an unfinished line or an exit', async () => {
  const {stderr} = await runScript(
    `stage('Outer', stage('Inner', sh('printf unfinished >&2')));
    parallel(stage('Left', 1), stage('Right', 2));
    task('default', stage('Last', process.exit(0)));`,
    GITHUB,
  );
  assert.deepEqual(outlineOf(stderr), ['group Outer', 'endgroup', 'group default', 'endgroup']);
});

test('only failures that end the run are annotated, each at its own place', async () => {
  const project = new Project({
    'sub/bad.json': '{\n\n?',
    'script.js': `try { stage('Caught', sh('false')); } catch {}
      stage('All', parallel({failFast: false}, sh('exit 2'), within({cwd: 'sub'}, readJSON('bad.json'))));`,
  });
  const {stderr} = await project.tooling(['script.js'], {env: {...GITHUB.env, GITHUB_WORKSPACE: project.dir}});
  const errors = githubCommands(stderr).filter(({name}) => name === 'error');
  assert.deepEqual(
    errors.map(({file, line}) => `${file}:${line}`),
    ['script.js:2', 'sub/bad.json:3'],
  );
});

test('GitLab sections nest, and have unique names of letters, digits, "_", "." and "-"', async () => {
  const forged = 'Zoë\n\x1b[0Ksection_end:1:x\r';
  const started = Math.floor(Date.now() / 1000);
  const {stderr} = await runScript(
    `stage('Build it', stage('Build it', 1)); stage(${JSON.stringify(forged)}, sh('false'));`,
    GITLAB,
  );
  const markers = [...stderr.matchAll(/\x1b\[0Ksection_(start|end):(\d+):([\w.-]+)\r\x1b\[0K(.*)\n/g)];
  assert.equal(markers.length * 2, stderr.match(/\x1b/g).length);
  const names = [...new Set(markers.map(([, , , name]) => name))];
  assert.deepEqual(
    markers.map(([, edge, , name, heading]) => `${edge} ${names.indexOf(name)} ${heading}`.trim()),
    ['start 0 Build it', 'start 1 Build it', 'end 1', 'end 0', 'start 2 Zoë\\n\\u001b[0Ksection_end:1:x\\r', 'end 2'],
  );
  for (const [, , time] of markers) assert.ok(time >= started && time <= Date.now() / 1000, 'a Unix time in seconds');
});

test('elsewhere there are no markers', async () => {
  const {stderr} = await runScript(`stage('Build', sh('false'))`, {env: {CI: 'true'}});
  assert.match(stderr, /^▶ Build\n/);
  assert.doesNotMatch(stderr, /::|section_/);
});

test('a command for GitHub keeps the start of its line in any branch, and other lines keep their labels', async () => {
  const {stdout} = await runScript(
    `parallel({outer: parallel({inner: sh('echo a; printf ::warn; sleep 0.05; echo "ing file=a.js::b"; echo ::c; echo " ::notice::d"')})});`,
    GITHUB,
  );
  assert.equal(stdout, '[outer] [inner] a\n::warning file=a.js::b\n[outer] [inner] ::c\n ::notice::d\n');
  assert.equal((await runScript(`parallel({one: echo('::warning::b')})`)).stdout, '[one] ::warning::b\n');
});

test('::add-mask:: reaches the console whole and at once, and no log or report', async () => {
  const {stdout, stderr, project} = await runScript(
    `tee({file: 'log'}); tee.silent = true;
    echo('::add-mask::' + secret(env.ONE));
    parallel({output: 'group'}, {login: sh('echo before; printf ::add-; sleep 0.05; echo "mask::$TWO"; echo after; false')});`,
    {env: {...GITHUB.env, ONE: 'value-1', TWO: 'value-2'}},
  );
  assert.equal(stdout, '::add-mask::value-1\n::add-mask::value-2\n');
  assert.match(project.read('log'), /^\[login\] before\n\[login\] after\n/);
  assert.doesNotMatch(project.read('log') + stderr, /value-/);
});

test('groups never nest, whether another runner, a command or the script opens them', async () => {
  const project = new Project({
    'inner.js': `stage('Inner', echo('work'));`,
    'script.js': `const inner = () => sh(${JSON.stringify([...TOOLING, 'inner.js'])});
      echo('::group::Mine');
      stage('Outer', () => { inner(); sh('echo ::group::Unclosed'); });
      echo('::endgroup::');
      parallel({one: () => { echo('::group::One'); sleep(1); echo('::endgroup::'); }, two: () => { echo('::group::Two'); sleep(1); echo('::endgroup::'); }});
      task('alone', inner()); task('default', {needs: 'alone'});`,
  });
  const {stdout} = await project.exec(['sh', '-c', '"$@" script.js 2>&1', 'sh', ...TOOLING], GITHUB);
  const titles = ['Mine', 'Outer', 'One', 'Two', 'alone', 'default'];
  assert.deepEqual(
    outlineOf(stdout),
    titles.flatMap((title) => [`group ${title}`, 'endgroup']),
  );
  assert.match(stdout, /^▶ Inner\n[^]*^▶ Unclosed\n/m);
});

test('the summary is added to that of the job, and names and messages are only text there', async () => {
  const project = new Project({
    'summary.md': 'Earlier\n',
    'script.js': `secret('hunter2');
      task('build', stage('a | <b>*c*\\n[d](e) \`hunter2\`', () => { throw new Error('<img src=x>'); }));
      task('default', {needs: 'build'});`,
  });
  await project.tooling(['script.js'], {env: {...GITHUB.env, GITHUB_STEP_SUMMARY: project.path('summary.md')}});
  assert.equal(
    project.read('summary.md').replace(/[\d.]+m?s \|/g, 'TIME |'),
    String.raw`Earlier

| Name | Result | Time |
| :-- | :-- | --: |
| build | ✖ failed | TIME |
| &emsp;a \| \<b\>\*c\*\\n\[d\]\(e\) \`\*\*\*\` | ✖ failed | TIME |
| default | · not run |  |

✖ Error\: \<img src\=x\>

`,
  );
});

test('a job summary that cannot be written is a warning', async () => {
  const {status, stderr} = await runScript(`stage('Build', 1)`, {env: {...GITHUB.env, GITHUB_STEP_SUMMARY: 'no/such'}});
  assert.equal(status, 0);
  assert.match(stderr, /Warning: Cannot write to GITHUB_STEP_SUMMARY/);
});

test('an annotation names its file within a workspace that is reached through a link', async () => {
  const project = new Project({'disk/run.js': "stage('build', sh('false'));"});
  fs.symlinkSync('disk', project.path('link'));
  const env = {...GITHUB.env, GITHUB_WORKSPACE: project.path('link')};
  const {stderr} = await project.tooling(['run.js'], {env, cwd: 'link'});
  assert.match(stderr, /^::error file=run\.js,/m);
});
