// After any sequence of edits, deletions, changed variables, failures and killed runs, an incremental run leaves what a
// clean run leaves. SEED picks another sequence, and ROUNDS a longer one.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import {test} from 'node:test';
import {Project} from '../../support/project.mjs';
import {seeded} from '../../support/random.mjs';

const ROUNDS = Number(process.env.ROUNDS ?? 20);
const TASKS = ['lib', 'assets', 'stamp', 'app', 'pack'];

// Each body can be stopped half way, by a file that no key sees.
const script = (edition) => `
const {label} = require('./helper.js');
const settings = require('./settings.json');
const version = sh.text('cat version');
const hazard = (name) => sh\`[ ! -e fail-\${name} ] || exit 1; [ ! -e kill-\${name} ] || { kill -9 $PPID; exit 1; }\`;
const fresh = (name) => sh\`rm -rf out/\${name}; mkdir -p out/\${name}; echo half >out/\${name}/half\`;
const build = (name, work) => { fresh(name); hazard(name); work(); rm(\`out/\${name}/half\`); hazard(\`after-\${name}\`); };

task('lib', {inputs: 'lib', outputs: 'out/lib', cache: true}, () =>
  build('lib', () => sh('for f in lib/*; do head -1 $f >out/$f; done; echo $MODE >out/lib/mode')));
task('assets', {inputs: 'version', outputs: 'out/assets'}, () =>
  build('assets', () => cp('assets', 'out/assets', {recursive: true})));
task('stamp', {inputs: ['settings.json', '$REGION'], outputs: 'out/stamp', cache: true}, () =>
  build('stamp', () => writeFile('out/stamp/text', [label(version), settings.colour, sh.text('printenv REGION || true'), ${edition}].join())));
task('app', {needs: ['lib', 'assets'], inputs: 'app/**', outputs: 'out/app', cache: true}, () =>
  build('app', () => {
    sh('cat out/lib/* out/assets/* app/* >out/app/all; cp -p app/fixed out/app; ln -s all out/app/link');
    if (exists('extra')) writeFile('out/app/extra', readFile('extra') + env.LEVEL);
  }));
task('group', {needs: ['app', 'stamp']});
task('pack', {needs: 'group', inputs: 'version', outputs: 'out/pack'}, () =>
  build('pack', () => sh('cat out/app/* out/stamp/* >out/pack/all')));
`;
const helper = (prefix) => `exports.label = (version) => '${prefix}' + version + (env.SUFFIX ?? '');`;

function filesIn(folder) {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, {recursive: true}).sort() : [];
  return names.map((name) => {
    const [file, stats] = [path.join(folder, name), fs.lstatSync(path.join(folder, name))];
    return [
      name,
      stats.mode,
      stats.isSymbolicLink() ? fs.readlinkSync(file) : stats.isFile() && fs.readFileSync(file, 'utf8'),
    ];
  });
}

test('an incremental run leaves what a clean run leaves', async () => {
  const {seed, below, pick} = seeded();
  const project = new Project({
    ...{'script.js': script(0), 'helper.js': helper('v'), 'settings.json': '{"colour": 0}', version: '0'},
    ...{'lib/fixed': '0', 'assets/fixed': '0', 'app/fixed': '0'},
  });
  const env = {TOOLING_CACHE_DIR: new Project().dir};
  // With a later clock, files and folders are known by their times at once.
  const later = new Project({'later.cjs': 'const {now} = Date; Date.now = () => now() + 60_000;'}).path('later.cjs');
  const source = () => `${pick(['lib', 'assets', 'app'])}/${pick(['fixed', 'a', 'b'])}`;
  const output = () => pick(filesIn(project.path('out')).filter(([, mode]) => mode & fs.constants.S_IFREG))?.[0];
  const remove = (name) => (fs.rmSync(project.path(name), {recursive: true, force: true}), name);
  // There are few values, so that keys come back.
  const write = (name, text = below(2)) => (project.write({[name]: String(text)}), `${name} = ${text}`.slice(0, 40));
  async function stopped(how) {
    const marker = `${how}-${pick(['', 'after-'])}${pick(TASKS)}`;
    await project.write({[marker]: ''}).tooling([...pick([[], ['--force']]), 'script.js', 'pack'], {env});
    return remove(marker);
  }
  const changes = {
    edit: () => write(source(), `${below(2)}\n${below(2)}`),
    'edit under the same time'() {
      const name = source();
      write(name);
      fs.utimesSync(project.path(name), 1, 1);
      return name;
    },
    delete: () => remove(pick([source().replace('fixed', 'a'), 'extra'])),
    chmod: () => fs.chmodSync(project.path('app/fixed'), pick([0o644, 0o755])),
    value: () => write(pick(['version', 'extra'])),
    code: () =>
      write(
        ...pick([
          ['script.js', script(below(2))],
          ['helper.js', helper(pick('vw'))],
          ['settings.json', `{"colour": ${below(2)}}`],
        ]),
      ),
    variable: () =>
      JSON.stringify(Object.assign(env, {[pick(['MODE', 'REGION', 'LEVEL', 'SUFFIX'])]: pick(['a', 'b', undefined])})),
    'edit an output': (name = output()) => name && write(`out/${name}`, 'edited'),
    'delete an output': () => remove(pick(['out', `out/${pick(TASKS)}`, `out/${output()}`])),
    fail: () => stopped('fail'),
    kill: () => stopped('kill'),
    'run a part': async (name = pick(TASKS)) => (await project.tooling(['script.js', name], {env}), name),
  };

  const history = [];
  const [clean, unshared] = [new Project(), new Project().dir];
  for (let round = 0; round < ROUNDS; round++) {
    env.NODE_OPTIONS = pick([undefined, `--require ${later}`, `--require ${later}`]);
    for (let count = 1 + below(3); count > 0; count--) {
      const name = pick(Object.keys(changes));
      history.push(`${name}: ${await changes[name]()}`);
    }
    fs.rmSync(clean.dir, {recursive: true});
    fs.cpSync(project.dir, clean.dir, {recursive: true, filter: (file) => file !== project.path('out')});
    const runs = await Promise.all([
      project.tooling(['script.js', 'pack'], {env}),
      clean.tooling(['--force', 'script.js', 'pack'], {env: {...env, TOOLING_CACHE_DIR: unshared}}),
    ]);
    history.push('run');
    const told = `SEED=${seed}\n${history.join('\n')}\n${runs[0].stderr}`;
    assert.deepEqual(
      runs.map(({status}) => status),
      [0, 0],
      told,
    );
    assert.deepEqual(filesIn(project.path('out')), filesIn(clean.path('out')), told);
  }
  assert.doesNotMatch((await project.tooling(['script.js', 'pack'], {env})).stderr, /▶ (?!group)/);
});
