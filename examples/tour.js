#!/usr/bin/env tooling
// What `npm start` runs: it measures this project, archives its source and proves that the archive is whole.
cd(`${__dirname}/..`);

const FOLDERS = ['bin', 'plugin', 'register', 'src'];
const {name, version} = readJSON('package.json');
const work = tempDir();
const archive = `${work}/${name} ${version}.tar.gz`;

function measure(folder) {
  const files = glob(`${folder}/**/*.ts`);
  const lines = files.reduce((sum, file) => sum + readFile(file).split('\n').length - 1, 0);
  return `${folder}/: ${lines} lines in ${files.length} files`;
}

stage('Measure', () => echo(parallel.map(FOLDERS, measure).join('\n')));

stage('Archive', sh`tar -czf ${archive} ${FOLDERS}`);

stage('Verify', () =>
  parallel({
    list: echo(`${sh.lines`tar -tzf ${archive}`.length} entries in ${Math.round(stat(archive).size / 1024)} kB`),
    content: () => {
      sh`tar -xzf ${archive} -C ${work}`;
      for (const file of glob(`{${FOLDERS}}/**`))
        if (readFile(file) !== readFile(`${work}/${file}`)) exit(1, `${file} differs.`);
      echo('the same as the source');
    },
  }),
);

echo(`That was ${chalk.bold('examples/tour.js')}. Read it, then write your own.`);
