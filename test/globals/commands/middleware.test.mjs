import {test} from 'node:test';
import {FAILS, lines, run} from '../../support/processes.mjs';
import {assertFailed, assertPrinted} from '../../support/project.mjs';

test('the first middleware is the outermost, sees every kind of command, and can be removed', async () => {
  const result = await run(`const logger = (name) => (command, next) => {
      echo(name, command.text, command.options.quiet);
      const result = next(command);
      echo(name, result.code, result.stdout.trim());
      return result;
    };
    const earlier = sh.with({quiet: true});
    const [removeOuter, removeInner] = [sh.use(logger('outer')), sh.use(logger('inner'))];
    earlier(['echo', 'a b']);
    removeOuter(); removeOuter();
    sh.ok\`exit \${2}\`;
    earlier.start('echo job').wait();
    removeInner();
    earlier.use(logger('own'));
    sh('true');`);
  assertPrinted(
    result,
    lines(
      ...["outer echo 'a b' true", "inner echo 'a b' true", 'inner 0 a b', 'outer 0 a b'],
      ...['inner exit 2 undefined', 'inner 2 ', 'inner echo job true', 'inner 0 job'],
    ),
  );
});

test('it can change a command, repeat it, and run commands of its own', async () => {
  const result = await run(`sh.use((command, next) => {
      const changed = {text: command.text.replace('old', 'new'), options: {...command.options, env: {WHO: sh.text('echo me')}}};
      const first = next(changed);
      return first.ok ? first : next(changed);
    });
    sh('echo old $WHO; test -e flag || { touch flag; false; }');
    sh(['echo', 'old', '$WHO']);`);
  assertPrinted(result, lines('new me', 'new me', 'new $WHO'));
});

test('an answer of its own counts as a result of every form', async () => {
  const result =
    await run(`${FAILS} sh.use(({text}) => (text === 'bad' ? {code: 4, stderr: 'why'} : {stdout: '[1]\\n'}));
    echo(sh.text('x'), sh.json('x'), sh.ok('bad'), sh('x', {encoding: 'buffer'}).length, sh('x', {complex: true}).ok);
    const error = fails(() => sh('bad'));
    echo(error.name, error.code, error.stderr, sh.start('x').waitFor(/\\d/)[0]);
    for await (const line of sh.start('x')) echo(line);`);
  assertPrinted(result, lines('[1] [ 1 ] false 4 true', 'CommandError 4 why 1', '[1]'));
});

test('async middleware keeps branches concurrent, and lets cancellation through', async () => {
  const result = await run(`${FAILS} sh.use(async (command, next) => { await null; return await next(command); });
    parallel(sh('touch a; after b'), sh('touch b; after a'));
    echo(fails(() => parallel(sh('stay pid'), sh('after pid; exit 3'))).code);
    sh('state pid');`);
  assertPrinted(result, lines('3', 'pid ended'));
});

test('a wrong answer is an error at the command', async () => {
  for (const answer of ['{ next(command); }', '({stdout: 5})']) {
    const result = await run(`sh.use((command, next) => ${answer});\nsh('true');`);
    assertFailed(result, 1, /the result of the middleware must be/, /script\.js:2/);
  }
});
