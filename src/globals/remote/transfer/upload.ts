import {accessSync, constants, statSync} from 'node:fs';
import {basename, join, resolve} from 'node:path';
import {emit} from '../../../core/events';
import {absolutePath} from '../../../core/scopes/directory';
import {singleQuoted} from '../../commands/quoting/words';
import {scratchPath, uniqueName} from '../../../core/scratch';
import type {Operation} from '../../../core/operation';
import {IS_WINDOWS} from '../../../platform';
import {farPath} from '../far-script';
import {tar, withStage, type Transfer} from './staging';

/**
 * Moves what is in one folder into another. Unpacking straight into it would cut files short on a failure, and would
 * change the permissions of folders that are there already.
 */
const MERGE = `merge() (
  into=$2; chmod u+w "$1"; cd "$1"
  for entry in ./* ./.[!.]* ./..?*; do
    if [ -h "$entry" ] || [ ! -d "$entry" ]; then :
    elif [ -d "$into/$entry" ]; then merge "$entry" "$into/$entry"; rmdir "$entry"
    elif [ ! -w "$entry" ]; then chmod u+w "$entry"; fi
  done
  for pattern in '*' '.[!.]*' '..?*'; do
    set -- ./$pattern
    if [ -e "$1" ] || [ -h "$1" ]; then mv -f "$@" "$into/"; fi
  done
)`;

export function* upload({local, remote, runThere, progress}: Transfer): Operation<void> {
  const source = absolutePath(local);
  emit({type: 'read', source: {path: source, aspect: 'tree'}});
  const stats = statSync(source, {throwIfNoEntry: false});
  if (!stats) throw Object.assign(new Error('there is no such file or folder here.'), {code: 'ENOENT'});
  if (!stats.isFile() && !stats.isDirectory()) throw new Error('it is neither a file nor a folder.');
  accessSync(source, constants.R_OK);
  // Windows says of every file that anyone may write it.
  const mode = !IS_WINDOWS ? stats.mode & 0o777 : stats.isFile() ? 0o644 : 0o755;

  /** `prepare` sets `$folder`, where the file is received as `$stage/copy`. */
  function* send(file: string, prepare: string, putInPlace: string): Operation<void> {
    const {size} = statSync(file);
    const script = `set -e; fail() { printf '%s\\n' "$1" >&2; exit 1; }
to=${farPath(remote)}; case $to in /*) ;; *) to=\${PWD%/}/\${to#./} ;; esac
${prepare}
mkdir -p "$folder"; stage=$folder/.tooling-${uniqueName()}
trap 'chmod -R u+w "$stage" 2>/dev/null || :; rm -rf "$stage"' EXIT; trap 'exit 1' HUP TERM PIPE
(umask 077; mkdir "$stage"); cat >"$stage/copy"
[ $(wc -c <"$stage/copy") -eq ${size} ] || fail 'the copy is incomplete, or the file has changed.'
${putInPlace}`;
    yield* runThere({script, input: {file}, onFed: (done) => progress(done, size)});
  }

  if (stats.isFile()) {
    const prepare = `if [ -d "$to" ] || [ -z "\${to##*/}" ]; then to=$to/${singleQuoted(basename(source))}; fi
if [ -e "$to" ] && [ ! -f "$to" ]; then fail "$to is not a file, and cannot be replaced."; fi
if [ -e "$to" ] && [ -h "$to" ]; then to=$(readlink -f "$to"); fi
folder=\${to%/*}/`;
    return yield* send(source, prepare, `chmod ${mode.toString(8)} "$stage/copy"; mv -f "$stage/copy" "$to"`);
  }

  const prepare = `while [ "$to" != / ] && [ -z "\${to##*/}" ]; do to=\${to%/}; done
if [ -d "$to" ]; then folder=$to; elif [ -e "$to" ]; then fail "$to is not a folder."; else folder=\${to%/*}/; fi`;
  const putInPlace = `${MERGE}
mkdir "$stage/tree"; (cd "$stage/tree" && tar -xof - ${IS_WINDOWS ? '--no-same-permissions ' : ''}<../copy)
[ -d "$to" ] || mkdir -m ${(mode | 0o700).toString(8)} "$to" || [ -d "$to" ]
merge "$stage/tree" "$to"`;
  const stage = resolve(scratchPath());
  yield* withStage(stage, function* () {
    const archive = join(stage, 'copy');
    yield* tar(['-cf', archive, '.'], source);
    yield* send(archive, prepare, putInPlace);
  });
}
