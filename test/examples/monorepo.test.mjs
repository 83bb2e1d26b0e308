import assert from 'node:assert/strict';
import {test} from 'node:test';
import {Project} from '../support/project.mjs';
import {example} from './support.mjs';

function workspace(name, ...uses) {
  const parts = [...uses.map((other) => `../${other}/dist/out`), 'src/in'].join(' ');
  const build = `mkdir -p dist && cat ${parts} > dist/out && echo ${name} >> ../../built`;
  const dependencies = Object.fromEntries(uses.map((other) => [other, '*']));
  return {
    [`packages/${name}/package.json`]: JSON.stringify({name, dependencies, scripts: {build}}),
    [`packages/${name}/src/in`]: name,
  };
}

test('monorepo.js builds in the order of dependencies, and then only what has changed', async () => {
  const project = new Project({...workspace('app', 'core'), ...workspace('core'), ...workspace('site')});
  async function build(...tasks) {
    project.write({built: ''});
    const {status, stderr} = await project.tooling([example('monorepo.js'), ...tasks]);
    assert.equal(status, 0, stderr);
    return project.read('built').split('\n').filter(Boolean).sort();
  }
  assert.deepEqual(await build(), ['app', 'core', 'site']);
  assert.deepEqual(await build(), []);
  project.write({'packages/core/src/in': 'new '});
  assert.deepEqual(await build(), ['app', 'core']);
  assert.equal(project.read('packages/app/dist/out'), 'new app');
  project.write({'packages/core/src/notes': 'which leave its outputs as they are'});
  assert.deepEqual(await build(), ['core']);
  project.write({
    'packages/site/package.json': `${project.read('packages/site/package.json')}\n`,
    ...workspace('extra'),
  });
  assert.deepEqual(await build(), ['extra', 'site']);
  assert.deepEqual(await build('clean', 'site'), ['site']);
  assert.ok(!project.has('packages/app/dist'));
});
