import {test} from 'node:test';
import {assertFailed, assertPrinted, runScript} from '../../support/project.mjs';

test('a falsy left side of && gives no word where it stands alone', async () => {
  const run = await runScript(`
    const runner = sh.with({});
    const passOn = (strings, ...values) => sh(strings, ...values);
    for (const x of [false, undefined, null, 0, '', NaN, 'a b']) sh\`printf '[%s]' - \${x && '-v'} \${x && ['-t', x]}; echo\`;
    new (class { constructor() { runner\`printf '[%s]' - \${0 && 1}\`; } })();
    passOn\`printf '[%s]' - \${1 && false && '-v'} \${sh.text('echo') && '-q'}\`;`);
  assertPrinted(run, `${'[-]\n'.repeat(6)}[-][-v][-t][a b]\n[-][-]`);
});

test('any other falsy value stays', async () => {
  const run = await runScript(`const no = false;
    sh\`printf '[%s]' \${no} --minify=\${no && 1} "\${no && 1}" \${!no && 0} \${!no && ''} \${no || 0}\`;`);
  assertPrinted(run, '[false][--minify=false][false][0][][0]');
  assertFailed(await runScript('sh`echo ${true && undefined}`;'), 1, /is undefined/);
});

test('other tags get what JavaScript gives them, in a function sent as text too', async () => {
  const run = await runScript(`
    const show = () => ({tag(strings, ...values) { return JSON.stringify([this.own, strings.raw, values]); }, own: 1})
      .tag\`a\\n\${0 && 1}\${1 && [2]}\`;
    echo(show());
    echo(require('node:vm').runInNewContext(\`(\${show})()\`));`);
  assertPrinted(run, '[1,["a\\\\n","",""],[0,[2]]]\n'.repeat(2));
});
