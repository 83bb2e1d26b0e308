import assert from 'node:assert/strict';
import {test} from 'node:test';
import {serve} from '../support/http.mjs';
import {lines} from '../support/processes.mjs';
import {assertPrinted, runScript} from '../support/project.mjs';

test('a pattern may hold a Windows path, and results use slashes', async () => {
  const result = await runScript(
    String.raw`const here = __dirname.replaceAll('\\', '/');
    const show = (...args) => echo(glob(...args).join().replaceAll(here, 'HERE'));
    show(__dirname + '/d/*.txt');
    show(path.join(__dirname.toLowerCase().slice(0, 2) + __dirname.slice(2), 'd', '**', '*.txt'));
    show([path.join('d', '**'), '!' + path.join('d', '(e)', '*')]);
    show('..\\*.txt', {cwd: 'd\\(e)', absolute: true});`,
    {files: {'d/a.txt': '', 'd/(e)/b.txt': ''}},
  );
  assertPrinted(result, lines('HERE/d/a.txt', 'HERE/d/(e)/b.txt,HERE/d/a.txt', 'd/a.txt', 'HERE/d/a.txt'));
});

test('file steps and ShellJS follow the scope, whether they suspend or block', async () => {
  const result = await runScript(
    String.raw`function work(name) {
      mkdir(name + '/a');
      writeFile(name + '\\a\\kept', 'é');
      writeFile(name + '/a/no', '');
      cp(name + '/a', name + '/b', {recursive: true, filter: (from) => from !== path.join(name, 'a', 'no')});
      rename(name + '/b', name + '/c');
      shell.cp('-r', name + '/c', name + '/d');
      rm(name + '/a', {recursive: true});
      return [glob(name + '/**'), readFile(name + '/d/kept')].join();
    }
    let made;
    within({cwd: 'in'}, () => {
      echo(work('x'), {get blocked() { return work('y'); }}.blocked);
      cd((made = tempDir()));
      writeFile('locked', '', {mode: 0o444});
    });
    echo(exists(made), exists('in/x'));`,
    {files: {'in/.keep': ''}},
  );
  assertPrinted(result, lines('x/c/kept,x/d/kept,é y/c/kept,y/d/kept,é', 'false true'));
});

test('a temporary folder that the script has moved into is removed', async () => {
  const {stdout, stderr, project} = await runScript("cd(tempDir()); writeFile('a', ''); echo(pwd());");
  assert.equal(stderr, '');
  assertPrinted(await project.tooling(['-e', 'echo(exists(argv[0]))', stdout.trim()]), 'false\n');
});

test('JSON keeps its line ends, and can be written while it is open, or by many at once', async () => {
  const {project, ...result} = await runScript(
    `const reader = open('a.json');
    writeJSON('a.json', {...readJSON('a.json'), b: 2});
    close(reader);
    parallel.map([...'abcdefgh'], (letter) => writeJSON('out/b.json', letter.repeat(100_000)));
    echo(new Set(readJSON('out/b.json')).size, readdir('out'));`,
    {files: {'a.json': '\uFEFF{\r\n  "a": 1\r\n}\r\n', 'out/b.json': '""'}},
  );
  assertPrinted(result, "1 [ 'b.json' ]\n");
  assert.equal(project.read('a.json'), '\uFEFF{\r\n  "a": 1,\r\n  "b": 2\r\n}\r\n');
});

test("tee copies a command's output, with secrets masked", async () => {
  const {project, ...result} = await runScript("secret('hunter2'); tee({file: 'logs/all'}); sh('echo é hunter2');");
  assertPrinted(result, 'é ***\n');
  assert.equal(project.read('logs/all'), 'é ***\n');
});

test('request answers and downloads, whether it suspends or blocks', async (t) => {
  const {url} = await serve(t, (request, response) => {
    if (request.url !== '/never') response.writeHead(request.url === '/gone' ? 404 : 200).end('{"a": 1}');
  });
  const result = await runScript(
    `function work(file) {
      request.download('${url}/file', file);
      return [request.json('${url}').a, request.ok('${url}/gone'), readFile(file)].join();
    }
    echo(work('old'), {get blocked() { return work('new'); }}.blocked);
    try { request('${url}/never', {timeout: 100}); } catch (error) { echo(error.name); }
    echo(readdir('.'));`,
    {files: {old: 'replaced'}},
  );
  assert.equal(
    result.stdout,
    lines('1,false,{"a": 1} 1,false,{"a": 1}', 'TimeoutError', "[ 'new', 'old', 'script.js' ]"),
    result.stderr,
  );
  assert.equal(result.status, 0, result.stderr);
});
