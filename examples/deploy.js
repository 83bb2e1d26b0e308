#!/usr/bin/env tooling
// A rolling deploy: tooling deploy.js ./build web1 web2 web3
// After a failure, the same command with --resume leaves out the hosts that have the release.
// The build brings two programs of its own: `restart`, and `healthy`, which succeeds once the service answers.
const {args, options} = cli({
  description: 'Puts a build on each host, a few at a time. A host that is not healthy goes back to its last release.',
  arguments: [{name: '<build>'}, {name: '<hosts...>'}],
  options: [
    {flags: '--root <folder>', description: 'where releases are kept on the hosts', default: '/srv/app'},
    {flags: '--batch <count>', description: 'how many hosts at a time', default: 2, parser: Number},
    {flags: '--ssh-config <file>', description: 'instead of ~/.ssh/config'},
  ],
});

const [build, hosts] = args;
// In a stage, so that a resumed run gives the remaining hosts the same name.
const release = stage('Name the release', `releases/${new Date().toISOString().replace(/\D/g, '')}`);

function activate(app, target) {
  app`ln -sfn ${target} current && current/restart`;
}

function deploy(name) {
  const host = ssh(name, {config: options.sshConfig});
  const app = host.with({cwd: options.root});
  host`mkdir -p ${options.root}/releases`;
  host.upload(build, `${options.root}/${release}`);

  const previous = app.text`readlink current || true`;
  let isHealthy = false;
  // This also runs when another host fails, or on Ctrl-C.
  defer(() => !isHealthy && previous && activate(app, previous));

  activate(app, release);
  retry({max: 4, delay: '500ms', backoff: 2}, app('current/healthy', {timeout: '10s'}));
  isHealthy = true;
}

parallel.map(hosts, (name) => stage(name, deploy(name)), {concurrency: options.batch});
