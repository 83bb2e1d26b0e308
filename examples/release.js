#!/usr/bin/env tooling
// Releases the npm package in the working directory. Rehearse with: tooling --dry-run release.js minor
// After a failure, go on where it stopped with: tooling --resume release.js minor
const {args, options} = cli({
  description: 'Tests, versions, publishes and pushes a package.',
  arguments: [{name: '<bump>', choices: ['patch', 'minor', 'major']}],
  options: [{flags: '-y, --yes', description: 'do not ask before publishing'}],
});

const git = sh.with({readOnly: true});
secret(env.NPM_TOKEN);

function nextVersion(version, bump) {
  const [major, minor, patch] = version.split('.').map(Number);
  return {major: [major + 1, 0, 0], minor: [major, minor + 1, 0], patch: [major, minor, patch + 1]}[bump].join('.');
}

function changesSince(tag) {
  const range = git.ok`git rev-parse --quiet --verify ${tag}` ? `${tag}..HEAD` : 'HEAD';
  return git.lines`git log --no-merges --format=%s ${range}`;
}

stage('Test', () => {
  if (git.text`git status --porcelain`) exit(1, 'There are uncommitted changes. Commit or stash them first.');
  sh`npm test`;
});

// A resumed run gets these values back. Worked out again, the version would be bumped twice.
const {name, version, notes} = stage('Plan', () => {
  const {name, version: current} = readJSON('package.json');
  const version = nextVersion(current, args[0]);
  const changes = changesSince(`v${current}`).map((subject) => `- ${subject}`);
  return {name, version, notes: [`## ${version}\n`, ...changes].join('\n')};
});

echo(notes);
if (!options.yes && !ask.confirm(`Publish ${name}@${version}?`, {default: false})) exit(1);

stage('Version', () => {
  sh`npm version ${version} --no-git-tag-version --allow-same-version`;
  const older = exists('CHANGELOG.md') ? `\n${readFile('CHANGELOG.md')}` : '';
  writeFile('CHANGELOG.md', `${notes}\n${older}`);
});

stage('Commit', sh`git add --all && git commit --quiet --message "Release ${version}"`);
stage('Tag', sh`git tag --annotate v${version} --message ${notes} --cleanup=verbatim`);
stage('Publish', retry({max: 3, delay: '2s', backoff: 2}, sh`npm publish`));
stage('Push', sh`git push --follow-tags`);
