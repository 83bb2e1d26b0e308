import assert from 'node:assert/strict';
import {test} from 'node:test';
import {Project, runScript, TOOLING} from '../../support/project.mjs';
import {openTerminal} from '../../support/terminal.mjs';

const FILES = {
  probe: '#!/bin/sh\necho "$1=$FORCE_COLOR" >>seen',
  'inner.js': `sh('./probe shown'); sh.text('./probe read');`,
};

async function seenBy(source, options) {
  const project = new Project({...FILES, 'script.js': source});
  await openTerminal(project, [...TOOLING, 'script.js'], options).ended;
  return project.read('seen').trim().split('\n');
}

test('a command in a branch is asked for colours only if nothing but the terminal gets its output', async () => {
  const seen = await seenBy(`sh('./probe direct');
    parallel({one: () => {
      sh('./probe plain'); sh\`./probe \${'a>b'} 2>&1 || true\`;
      echo(sh('./probe read')); try { sh('./probe caught'); } catch (error) { echo(error.stdout); }
      sh('./probe piped | cat'); sh('./probe saved >file'); sh('echo "$(./probe inner)"');
      sh('./probe own', {env: {FORCE_COLOR: 0}});
    }});`);
  assert.deepEqual(seen, ['direct=', 'plain=1', 'a>b=1', 'read=', 'caught=', 'piped=', 'saved=', 'inner=', 'own=0']);
});

test('a runner inside does not pass that on to what it reads', async () => {
  const seen = await seenBy(`parallel({one: () => { sh(${JSON.stringify([...TOOLING, 'inner.js'])}); }});`);
  assert.deepEqual(seen, ['shown=1', 'read=']);
});

test('nothing is asked with NO_COLOR, a log, or no terminal', async () => {
  const source = `parallel({one: sh('./probe one')});`;
  assert.deepEqual(await seenBy(source), ['one=1']);
  assert.deepEqual(await seenBy(source, {env: {NO_COLOR: '1'}}), ['one=']);
  assert.deepEqual(await seenBy(`tee({file: 'log'}); ${source}`), ['one=']);
  assert.equal((await runScript(source, {files: FILES})).project.read('seen'), 'one=\n');
});
