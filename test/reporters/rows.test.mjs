import assert from 'node:assert/strict';
import {createRequire} from 'node:module';
import {test} from 'node:test';
import {stripVTControlCharacters} from 'node:util';
import {buildSync} from 'esbuild';
import widthOf from 'fast-string-width';
import {ROOT} from '../support/project.mjs';

const contents = "export * from './src/reporters/live/rows'; export * from './src/reporters/live/running';";
const options = {bundle: true, platform: 'node', packages: 'external', write: false, define: {BUILT: '{}'}};
const {outputFiles} = buildSync({stdin: {contents, resolveDir: ROOT}, ...options});
const module = {};
new Function('module', 'require', '__dirname', outputFiles[0].text)(module, createRequire(import.meta.url), ROOT);

function rowsAfter(events, frame) {
  const running = new module.exports.Running();
  for (const event of events) running.apply(event);
  const rows = module.exports.rowsOf(running, {time: 75_000, columns: 80, mostRows: 10, ...frame});
  return rows.map(stripVTControlCharacters);
}

const stage = {kind: 'stage', name: 'Fetch', began: 0};
const sized = {kind: 'transfer', name: 'a.tgz', parent: stage, began: 73_500};
const unsized = {kind: 'transfer', name: '👩‍👩‍👧 漢字 é'.repeat(3), parent: stage, began: 74_000};
const EVENTS = [
  ...[stage, sized, unsized].map((span) => ({type: 'began', span})),
  {type: 'progress', span: sized, done: 2_500_000, total: 10_000_000},
  {type: 'progress', span: unsized, done: 999},
];

test('a transfer shows how far it has come', () => {
  assert.deepEqual(rowsAfter([...EVENTS, {type: 'ended', span: unsized}]), [
    '⠋ Fetch    1m15s',
    '⠋   a.tgz   1.5s   25% ━━━━━─────────────── 2.5 MB of 10.0 MB',
  ]);
  assert.match(rowsAfter(EVENTS)[2], /1\.0s {2}999 B$/);
});

test('a long transfer keeps the name of its file', () => {
  const span = {kind: 'transfer', name: `download https://example.com/${'x/'.repeat(50)}node.tgz`, began: 0};
  assert.match(rowsAfter([{type: 'began', span}])[0], /^. download …[x/]+node\.tgz +1m15s$/);
});

test('the rows fit any window', () => {
  for (let columns = 4; columns < 100; columns++) {
    for (let mostRows = 1; mostRows < 5; mostRows++) {
      const rows = rowsAfter(EVENTS, {columns, mostRows});
      assert.equal(rows.length, Math.min(3, mostRows));
      for (const row of rows) assert.ok(widthOf(row) <= columns, `${row} in ${columns}`);
    }
  }
});
