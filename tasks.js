// The project's own checks. Run them from any of its folders with the built command: node dist/tooling.js lint test
const SOURCES = ['bin', 'plugin', 'register', 'src', 'package.json', 'package-lock.json', 'tsconfig.json'];

/** The oldest supported release of 20 and of 22, and the newest of each later line. */
const NODES = ['20.19.0', '22.13.0', '22', '24', '26'];
const TESTS_FOR_EACH_NODE = ['test/register', 'test/modules', 'test/core/steps', 'blocking'];

cd(__dirname);

function installNode(version) {
  const folder = tempDir();
  const name = `node-${process.platform}-${process.arch}@${version}`;
  sh`npm install --prefix ${folder} --silent --ignore-scripts --no-bin-links node@npm:${name}`;
  return `${folder}/node_modules/node/bin/node`;
}

function test(words, version) {
  const node = version && spinner(`Installing Node ${version}`, installNode(version));
  if (node) sh`${node} --version`;
  sh.with({env: node ? {TOOLING_TEST_NODE: node} : {}})`npm test -- ${words}`;
}

task('lint', {description: 'Lint all code, and check its format'}, sh`npm run --silent lint`);

task('typecheck', {description: 'Check the types of the source', inputs: SOURCES}, sh`npm run --silent typecheck`);

task(
  'test',
  {
    description: 'Run the tests',
    arguments: [{name: '[words...]', description: 'only the files whose path holds one of these'}],
    options: [{flags: '--node <version>', description: 'run the product on this Node'}],
  },
  ({args: [words], options}) => test(words, options.node),
);

task('nodes', {description: 'Test loading and blocking steps on each supported Node'}, () => {
  for (const version of NODES) stage(`Node ${version}`, test(TESTS_FOR_EACH_NODE, version));
});

task('pack', {description: 'Pack the package, and check the tarball'}, () => {
  const [{filename}] = sh.json`npm pack --json --silent`;
  parallel({publint: sh`publint run --strict ${filename}`, attw: sh`attw ${filename}`});
});

task('default', {description: 'Lint, check the types, and pack', needs: ['lint', 'typecheck', 'pack']});

task('all', {description: 'Run all that CI runs'}, () => {
  // Packing builds dist/ afresh, so the tests come after it.
  for (const name of ['default', 'nodes', 'test']) task.run(name);
});
