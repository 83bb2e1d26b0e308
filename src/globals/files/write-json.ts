import {rmSync, type Stats} from 'node:fs';
import {dirname} from 'node:path';
import {check, show} from '../../core/errors/options';
import {describeChange, isOnlyShown} from '../../core/output/dry-run';
import {step} from '../../core/steps/step';
import {stagingPath} from '../../core/scratch';
import type {Operation} from '../../core/operation';
import {absolutePath, checkFolder, PATH} from './directories';
import {callFs} from './node-fs';
import {streamAt} from './writes';

export const writeJSON = step(
  'writeJSON',
  function* (file: string | URL, value: unknown, ...more: []): Operation<void> {
    check('writeJSON: the file', file, PATH);
    if (more.length > 0) throw new TypeError('writeJSON takes no options. For another layout, use writeFile.');
    const json = value instanceof Promise ? undefined : (JSON.stringify(value, null, 2) as string | undefined);
    if (json === undefined) throw new TypeError(`writeJSON: ${show(value)} cannot be written as JSON.`);
    if (streamAt(file)) return yield* callFs('writeFile', file, `${json}\n`);
    if (isOnlyShown(() => describeChange('writeJSON', [file]))) return;
    const exists = yield* callFs<boolean>('exists', file);
    const old = exists ? yield* callFs<Stats>('stat', file) : undefined;
    const isLinkToNothing = !old && (yield* callFs('lstat', file, {throwIfNoEntry: false})) !== undefined;
    // A device, a pipe or a link must not be replaced.
    if (isLinkToNothing || (old && !old.isFile())) return yield* callFs('writeFile', file, `${json}\n`);
    const target = exists ? yield* callFs<string>('realpath', file) : absolutePath(file);
    checkFolder(dirname(target), 'writeJSON: the folder');
    const staged = stagingPath(target);
    try {
      yield* callFs('writeFile', staged, `${json}\n`, {flag: 'wx', flush: true, mode: old ? 0o600 : 0o666});
      if (old && process.getuid?.() === 0) yield* callFs('chown', staged, old.uid, old.gid);
      if (old) yield* callFs('chmod', staged, old.mode);
      yield* callFs('rename', staged, target);
    } finally {
      rmSync(staged, {force: true});
    }
  },
);
