import {test} from 'node:test';
import {assertPrinted, NODE, Project} from '../support/project.mjs';

test('each entry exports what is meant, and nothing else can be loaded', async () => {
  const project = new Project({
    'look.mjs': `
      import {createRequire} from 'node:module';
      import * as imported from 'tooling-js';
      const require = createRequire(import.meta.url);
      const before = Object.getOwnPropertyNames(globalThis).join();
      console.log('import', Object.keys(imported), imported.default === require('tooling-js'));
      for (const entry of ['', '/plugin', '/runtime', '/globals', '/register']) {
        const value = require('tooling-js' + entry);
        console.log(entry || '.', typeof value, Object.keys(value));
      }
      console.log('same globals', before === Object.getOwnPropertyNames(globalThis).join());
      try { require('tooling-js/dist/core.js'); } catch (error) { console.log(error.code); }`,
  }).link();
  const expected = `import [ 'default', 'transform' ] true
. function []
/plugin function []
/runtime object [ 'open' ]
/globals object []
/register object []
same globals true
ERR_PACKAGE_PATH_NOT_EXPORTED
`;
  assertPrinted(await project.exec([NODE, 'look.mjs']), expected);
});
