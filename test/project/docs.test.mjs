// Runs the examples of the manual, and looks for what it leaves out.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import {test} from 'node:test';
import {readTable} from '../../scripts/declarations.mjs';
import {NO_PROXIES} from '../support/http.mjs';
import {Project, ROOT, TOOLING} from '../support/project.mjs';

const names = ['README.md', ...fs.readdirSync(path.join(ROOT, 'docs')).map((name) => `docs/${name}`)];
const pages = new Map(
  names.filter((name) => name.endsWith('.md')).map((name) => [name, fs.readFileSync(path.join(ROOT, name), 'utf8')]),
);

const BLOCK = /^```(js|console)\n([^]*?)^```\n(?:\n(?:It prints:\n\n)?```text\n([^]*?)^```\n)?/gm;

const withoutTimes = (text) => text.replace(/ *\b\d+(\.\d+)?m?s\b/g, ' TIME');

function inShell(command, files) {
  const launcher = `#!/bin/sh\nexec ${TOOLING.map((word) => `'${word}'`).join(' ')} "$@"\n`;
  // The hosts in the manual are made up, and no fault of a dry run may reach them.
  const clients = ['ssh', 'docker', 'kubectl'].map((client) => [`.bin/${client}`, '#!/bin/sh\nexit 99\n']);
  const project = new Project({'.bin/tooling': launcher, ...Object.fromEntries(clients), ...files}).link();
  const env = {...NO_PROXIES, PATH: `${project.path('.bin')}:${process.env.PATH}`};
  return project.exec(['bash', '-ec', `exec 2>&1\n${command}`], {env});
}

async function assertShows(command, files, expected) {
  const {status, stdout} = await inShell(command, files);
  assert.deepEqual({status, output: withoutTimes(stdout)}, {status: 0, output: withoutTimes(expected)});
}

for (const [page, text] of pages) {
  for (const {1: language, 2: code, 3: output, index} of text.matchAll(BLOCK)) {
    const place = `${page}:${text.slice(0, index).split('\n').length}`;
    if (language === 'console') {
      const commands = code.match(/(?<=^\$ ).*/gm).join('\n');
      test(`${place} prints what it shows`, () => assertShows(commands, {}, code.replace(/^\$ .*\n/gm, '')));
    } else if (output) {
      test(`${place} prints what it shows`, () => assertShows('tooling script.js', {'script.js': code}, output));
    } else {
      // It names programs or hosts that are not here.
      test(`${place} passes a check and a dry run`, async () => {
        const files = {'script.js': code, 'src/index.ts': '', 'dist/index.js': ''};
        const {status, stdout} = await inShell('tooling --check script.js; tooling --dry-run script.js', files);
        assert.equal(status, 0, stdout);
      });
    }
  }
}

test('the page of globals has a row for each, with the help that editors show', async () => {
  const rows = [...pages.get('docs/globals.md').matchAll(/^\| \[?`(\w+)`\S* +\| (\w+) +\| (.*?) +\|$/gm)];
  const documented = rows.map(([, name, kind, help]) => [name, kind, help.replaceAll('`', '')]);
  const table = Object.entries(await readTable()).map(([name, {kind, help}]) => [name, kind, help.replaceAll('`', '')]);
  assert.deepEqual(documented.sort(), table.sort());
});

test('the page of the command line has a row for each flag of --help', async () => {
  const flagsIn = (text, row) =>
    [
      ...new Set(
        text
          .match(row)
          .join()
          .match(/--[\w-]+/g),
      ),
    ].sort();
  const {stdout: help} = await new Project().tooling(['--help']);
  assert.deepEqual(flagsIn(pages.get('docs/command-line.md'), /^\| `-[^|]*/gm), flagsIn(help, /^ +(-\w, )?--\S+/gm));
});

test('every link leads to a file and a heading, and the README links to every page', () => {
  const slugOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .trim()
      .replaceAll(' ', '-');
  const broken = [...pages].flatMap(([page, text]) =>
    [...text.matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? path.join(path.dirname(page), file) : page;
      const isFound = anchor
        ? pages
            .get(target)
            ?.match(/^#+ .*/gm)
            .map(slugOf)
            .includes(anchor)
        : fs.existsSync(path.join(ROOT, target));
      return isFound ? [] : `${page}: ${link}`;
    }),
  );
  assert.deepEqual(broken, []);
  assert.deepEqual(
    [...pages.keys()].filter((page) => page !== 'README.md' && !pages.get('README.md').includes(`(${page})`)),
    [],
  );
});
