// What docker and kubectl are asked to do. The real clients talk only to a server of the test's, which refuses.
import assert from 'node:assert/strict';
import {once} from 'node:events';
import http from 'node:http';
import {text} from 'node:stream/consumers';
import {test} from 'node:test';
import {assertFailed, assertPrinted, Project, runScript, TOOLING} from '../../support/project.mjs';
import {openTerminal} from '../../support/terminal.mjs';
import {until} from '../../support/until.mjs';
import {dockerMachine, findProgram, kubeMachine, runOn, STAND_IN} from './machines.mjs';

/** Debian has no small package of either, so CI may lack them. */
const installed = (client) => ({skip: !findProgram(client) && `skipped: it needs the ${client} client`});

const callsTo = ({folder}) => folder.read('calls').match(/^.*?(?= sh )/gm);

async function serve(context, address, answer) {
  const server = http.createServer(async (request, response) => {
    const [status, body] = answer(new URL(request.url, 'http://server'), await text(request));
    response.writeHead(status, {'content-type': 'application/json', 'api-version': '1.41'}).end(JSON.stringify(body));
  });
  await once(server.listen(address), 'listening');
  context.after(() => server.close());
  return server;
}

test('each option becomes its client’s flag', STAND_IN, async () => {
  const [podman, kubectl] = [dockerMachine('podman'), kubeMachine()];
  const given = (machine, own) => ({...machine, connect: (options) => machine.connect(`${own}, ${options}`)});
  assertPrinted(await runOn(given(podman, `engine: 'podman', user: 'app:1'`), `box('true')`), '');
  assertPrinted(await runOn(given(kubectl, `namespace: 'n', container: 'c', context: 'x'`), `box('true')`), '');
  assert.deepEqual(callsTo(podman), ['exec -i --user app:1 box']);
  assert.deepEqual(callsTo(kubectl), ['exec -i --context x --namespace n --container c box --']);
});

test('only an interactive command on a terminal asks for one', STAND_IN, async () => {
  const machine = dockerMachine();
  const project = new Project({'script.js': `docker('box')('true'); docker('box')('true', {interactive: true});`});
  const {status} = await openTerminal(project, [...TOOLING, 'script.js'], {env: machine.env}).ended;
  assert.deepEqual([status, callsTo(machine)], [0, ['exec -i box', 'exec -i box', 'exec -i -t box', 'exec -i box']]);
});

test('a client that is missing, or cannot start a shell, gives no status', async () => {
  const {stdout} = await runScript(
    `for (const runner of [docker('web'), kube('pod'), docker('bare', {engine: './engine'})]) {
      try { runner.ok('true'); } catch (error) { echo(error.name, error.message); }
    }`,
    {env: {PATH: '/nowhere'}, files: {engine: '#!/bin/sh\necho "sh: not found in PATH"; exit 127\n'}},
  );
  assert.deepEqual(stdout.trimEnd().split('\n'), [
    'ConnectionError Cannot reach web: docker is not installed, or not on PATH.',
    'ConnectionError Cannot reach pod: kubectl is not installed, or not on PATH.',
    'ConnectionError Cannot reach bare: sh: not found in PATH',
  ]);
});

test(
  'the real docker understands its arguments, and its refusal is the cause',
  installed('docker'),
  async (context) => {
    const project = new Project({'script.js': `docker('web', {user: 'app'}).ok('true', {env: {KEY: 'private'}});`});
    let asked;
    await serve(context, {path: project.path('socket')}, ({pathname}, body) => {
      if (!pathname.endsWith('/containers/web/exec')) return [200, {}];
      asked = body;
      return [409, {message: 'container web is paused'}];
    });
    const env = {DOCKER_HOST: `unix://${project.path('socket')}`, DOCKER_CONFIG: project.dir};
    const unset = {DOCKER_CONTEXT: undefined, DOCKER_TLS: undefined, DOCKER_TLS_VERIFY: undefined};
    assertFailed(await project.tooling(['script.js'], {env: {...env, ...unset}}), 1, /Cannot reach web: .*is paused/);
    const {User, Tty, AttachStdin, Cmd} = JSON.parse(asked);
    assert.deepEqual([User, Tty, AttachStdin, Cmd.slice(0, 2), Cmd.length], ['app', false, true, ['sh', '-c'], 3]);
    assert.doesNotMatch(asked, /private/);
  },
);

test(
  'the real kubectl understands its arguments, and its refusal is the cause',
  installed('kubectl'),
  async (context) => {
    const pod = '/api/v1/namespaces/shop/pods/web';
    const answers = {
      '/api': {kind: 'APIVersions', versions: ['v1']},
      '/apis': {kind: 'APIGroupList', groups: []},
      '/api/v1': {groupVersion: 'v1', resources: [{name: 'pods', singularName: 'pod', kind: 'Pod', namespaced: true}]},
      [pod]: {
        apiVersion: 'v1',
        kind: 'Pod',
        metadata: {name: 'web', namespace: 'shop'},
        spec: {containers: [{name: 'first'}, {name: 'app'}]},
        status: {phase: 'Running'},
      },
    };
    let asked, hasAskedToForward;
    const server = await serve(context, {host: '127.0.0.1', port: 0}, ({pathname, searchParams}) => {
      if (pathname === `${pod}/exec`) asked = searchParams;
      if (pathname === `${pod}/portforward`) hasAskedToForward = true;
      const refusal = {apiVersion: 'v1', kind: 'Status', status: 'Failure', code: 403, message: 'exec is forbidden'};
      return answers[pathname] ? [200, answers[pathname]] : [403, refusal];
    });
    const cluster = {server: `http://127.0.0.1:${server.address().port}`};
    const project = new Project({
      config: JSON.stringify({
        apiVersion: 'v1',
        kind: 'Config',
        clusters: [{name: 'own', cluster}],
        contexts: ['current', 'named'].map((name) => ({name, context: {cluster: 'own', namespace: name}})),
        'current-context': 'current',
      }),
      'script.js': `try { kube('web', {context: 'absent'}).ok('true'); } catch (error) { echo(error.message); }
    const pod = kube('web', {context: 'named', namespace: 'shop', container: 'app'});
    try { pod.tunnel(80); } catch (error) { echo('tunnel:', error.message); }
    pod.ok('true');`,
    });
    const run = await project.tooling(['script.js'], {env: {KUBECONFIG: project.path('config'), HOME: project.dir}});
    assertFailed(run, 1, /Cannot reach web: .*exec is forbidden/s);
    assert.match(run.stdout, /^Cannot reach web: .*absent/s);
    assert.match(run.stdout, /^tunnel: Cannot reach web: [^]*forbidden/m);
    assert.ok(hasAskedToForward);
    assert.deepEqual(
      [...['container', 'stdin', 'stderr', 'tty'].map((name) => asked.get(name)), asked.getAll('command').slice(0, 2)],
      ['app', 'true', 'true', null, ['sh', '-c']],
    );
  },
);

test('a client that dies without a word may have started the command', async () => {
  const run = await runScript(`docker('web', {engine: './engine'}).ok('true');`, {
    files: {engine: '#!/bin/sh\nexit 1\n'},
  });
  assertFailed(run, 1, /connection to web was lost .* outcome is unknown: the client ended with status 1/);
});

test('a command is stopped with the variables that started it, however the run ends', async () => {
  const kubectl = `#!/bin/sh\necho "$KUBECONFIG,$DROPPED" >>"$CALLS"\nwhile [ "$1" != -- ]; do shift; done; shift; exec "$@"\n`;
  for (const end of ['job.kill()', '', 'process.exit(0)', `process.kill(process.pid, 'SIGKILL')`]) {
    const project = new Project({
      'bin/kubectl': kubectl,
      'script.js': `sh('true');
      env.KUBECONFIG = 'staging';
      delete env.DROPPED;
      const job = kube('web').start('echo up; sleep 60');
      job.waitFor('up');
      env.KUBECONFIG = env.DROPPED = 'later';
      ${end};`,
    });
    const PATH = `${project.path('bin')}:${process.env.PATH}`;
    await project.tooling(['script.js'], {
      env: {PATH, KUBECONFIG: 'live', DROPPED: 'set', CALLS: project.path('calls')},
    });
    const calls = () => project.read('calls').trim().split('\n');
    await until(() => calls().length > 1);
    assert.deepEqual([...new Set(calls())], ['staging,'], end);
  }
});
