// Holds the source to the layers that docs/architecture.md describes.
import assert from 'node:assert/strict';
import {isBuiltin} from 'node:module';
import {test} from 'node:test';
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import {ROOT} from '../support/project.mjs';

const files = ['bin', 'register', 'src', 'plugin']
  .flatMap((folder) => fs.readdirSync(path.join(ROOT, folder), {recursive: true}).map((file) => `${folder}/${file}`))
  .filter((file) => /(?<!\.d)\.ts$/.test(file));

function importsIn(code, file) {
  return ts.preProcessFile(code, true, true).importedFiles.map(({fileName: specifier}) => {
    if (!specifier.startsWith('.')) return specifier;
    const base = path.join(path.dirname(file), specifier);
    return [`${base}.ts`, `${base}/index.ts`].find((candidate) => files.includes(candidate));
  });
}

const sourceOf = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');
const compilerOptions = {module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ESNext};

/** What a file loads when it runs, at once or later. Types are gone by then. */
const graph = new Map(
  files.map((file) => [file, importsIn(ts.transpileModule(sourceOf(file), {compilerOptions}).outputText, file)]),
);

/** From the bottom up. A file belongs to the longest of these that its path starts with. */
const LAYERS = [
  ['plugin/facts.ts'],
  ['plugin/protocol.ts', 'plugin/globals.ts', 'src/platform.ts'],
  ['src/core/errors/'],
  ['src/core/'],
  ['src/core/output/'],
  ['src/core/scopes/'],
  ['src/core/steps/'],
  ['src/core/processes/'],
  ['src/core/lifetime/'],
  ['src/globals/files/', 'src/modules/', 'src/reporters/', 'plugin/'],
  ['src/globals/commands/'],
  ['src/globals/flow/', 'src/globals/remote/'],
  ['src/globals/stages/', 'src/globals/kit/'],
  ['src/globals/tasks/'],
  ['src/globals/', 'src/transform/'],
  ['src/'],
  ['register/'],
  ['bin/'],
];

function folderOf(file) {
  return LAYERS.flat().reduce((best, each) => (file.startsWith(each) && each.length > best.length ? each : best), '');
}

const heightOf = (file) => LAYERS.findIndex((layer) => layer.includes(folderOf(file)));

function reachableFrom(...entries) {
  const found = new Set(entries);
  for (const file of found) for (const next of graph.get(file) ?? []) found.add(next);
  return [...found];
}

test('no file imports itself, directly or not', () => {
  const inCycles = files.filter((file) => reachableFrom(...graph.get(file)).includes(file));
  assert.deepEqual(inCycles, []);
});

test('a folder imports only folders below it, types included, so no two import each other', () => {
  const faults = files.flatMap((file) =>
    importsIn(sourceOf(file), file)
      .filter((other) => graph.has(other) && folderOf(other) !== folderOf(file) && heightOf(other) >= heightOf(file))
      .map((other) => `${file} → ${other}`),
  );
  assert.deepEqual(faults, []);
});

test('only the reporters decide how events look: nothing that emits them imports one', () => {
  const emitters = files.filter((file) => /^src\/(core|globals|modules)\//.test(file));
  assert.deepEqual(
    emitters.filter((file) => graph.get(file).some((other) => other.startsWith('src/reporters/'))),
    [],
  );
});

test('only the compiler imports Babel, and only the runtime imports other libraries', () => {
  // These import nothing, and every layer shares them.
  const tables = /^plugin\/(facts|globals|protocol)\.ts$/;
  const allowed = [
    [/^plugin\//, /^(plugin|@babel)\/|^node:/],
    [/^src\/transform\//, /^(src|plugin|@babel)\/|^node:/],
    [/^src\//, /^(?!bin\/|register\/|plugin\/|@babel\/|src\/transform\/)/],
    [/^register\//, /^(register|src)\/|^node:|^pirates$/],
    [/^bin\//, /^(bin|register|src)\/|^node:|^chokidar$/],
  ];
  const faults = files.flatMap((file) => {
    const [, pattern] = allowed.find(([layer]) => layer.test(file));
    return graph.get(file).flatMap((other) => (pattern.test(other) || tables.test(other) ? [] : `${file} → ${other}`));
  });
  assert.deepEqual(faults, []);
});

test('a run that finds its script in the cache can reach no Babel', () => {
  assert.deepEqual(
    reachableFrom('bin/tooling.ts', 'bin/core.ts').filter((name) => name.startsWith('@babel/')),
    [],
  );
});

test('every source file is part of a bundle, or has only types', () => {
  const entries = fs.readFileSync(path.join(ROOT, 'scripts/bundles.mjs'), 'utf8').match(/[\w/-]+\.ts\b/g);
  const used = reachableFrom(...entries);
  const unused = files.filter((file) => !used.includes(file));
  assert.deepEqual(
    unused.filter((file) => /^export (?!type|interface)/m.test(fs.readFileSync(path.join(ROOT, file), 'utf8'))),
    [],
  );
});

test('the source imports only what the package depends on', () => {
  const {dependencies} = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'));
  const packages = new Set([...graph.values()].flat().filter((name) => !graph.has(name) && !isBuiltin(name)));
  assert.deepEqual(
    [...packages].filter((name) => !(name in dependencies)),
    [],
  );
});
