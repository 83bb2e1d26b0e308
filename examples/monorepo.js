#!/usr/bin/env tooling
// Builds the workspaces in packages/: each after those that it depends on, the others at the same time, and only if
// something has changed. `tooling --list monorepo.js` shows the tasks.
const workspaces = glob('packages/*/package.json').map((file) => ({folder: path.dirname(file), ...readJSON(file)}));

const usedBy = ({dependencies = {}}) => workspaces.filter(({name}) => name in dependencies);

for (const workspace of workspaces) {
  const {name, folder} = workspace;
  const options = {
    description: `Build ${folder}`,
    needs: usedBy(workspace).map((other) => other.name),
    cwd: folder,
    // What its needs have made counts too, without being named.
    inputs: ['src', 'package.json'],
    outputs: 'dist',
  };
  task(name, options, sh`npm run --silent build`);
}

task('default', {description: 'Build everything', needs: workspaces.map(({name}) => name)});

task('clean', {description: 'Remove what was built'}, () => {
  for (const {folder} of workspaces) rm(`${folder}/dist`, {recursive: true, force: true});
});
