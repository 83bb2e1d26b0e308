import assert from 'node:assert/strict';
import {test} from 'node:test';
import {Project, TOOLING} from '../../support/project.mjs';
import {openTerminal} from '../../support/terminal.mjs';

/** Lets half of the file through, and the rest when the test has seen the bar. */
const HALT = '{ head -c 5000000; until [ -e gate ]; do sleep 0.05; done; cat; }';

const CLIENTS = {upload: `${HALT} | "$@"`, download: `"$@" | ${HALT}`};

for (const [direction, client] of Object.entries(CLIENTS)) {
  test(`${direction} shows how far it has come`, async () => {
    const project = new Project({
      file: Buffer.alloc(10e6),
      engine: `#!/bin/sh\nwhile [ "$1" != sh ]; do shift; done\n${client}\n`,
      'script.js': `docker('box', {engine: './engine'}).${direction}('file', 'copy'); echo(stat('copy').size);`,
    });
    const terminal = openTerminal(project, [...TOOLING, 'script.js']);
    await terminal.shows(/ [45]\d% .* of 10\.0 MB/);
    project.write({gate: ''});
    const {status, screen} = await terminal.ended;
    assert.deepEqual([status, screen], [0, '10000000']);
  });
}
