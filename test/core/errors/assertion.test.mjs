import {test} from 'node:test';
import {assertPrinted, runScript} from '../../support/project.mjs';

const falsy = (call) => `The expression evaluated to a falsy value:\n\n  ${call}\n`;

test('a failed assert quotes its own call, however it is reached', async () => {
  const calls = [
    ['assert(n > 0)'],
    [`assert.ok(n === ')'.length)`],
    [`ok(sh.text('true'))`],
    ['assert(\n    n,\n  )'],
    ['lib.check(n)', falsy('assert.ok(value)')],
    ['inPackage(n)', falsy('assert(theirs)')],
    [`assert(n, 'its own words')`, 'its own words'],
    ['assert.equal(n, true)', '0 == true'],
  ];
  const run = await runScript(
    `import assert, {ok} from 'node:assert';
    import * as lib from './lib.js';
    import inPackage from 'package';
    const n = 0;
    ${calls.map(([call]) => `try { ${call}; } catch (error) { echo(error.message, error.stack.includes(error.message)); }`).join('\n')}
    ${'if (n) assert(n !== 1);\n'.repeat(200)}`,
    {
      files: {
        'lib.js': `const assert = require('assert');\nexports.check = (value) => assert.ok(value);`,
        'node_modules/package/index.js': `const assert = require('assert');\nmodule.exports = (theirs) => {\n  assert(theirs);\n};`,
      },
    },
  );
  assertPrinted(run, calls.map(([call, message = falsy(call)]) => `${message} true\n`).join(''));
});
