// A shell block of a Markdown page that hands its folder and its exported variables on to the blocks after it.
import {readFileSync, writeFileSync} from 'node:fs';
import {placeFor} from '../../core/processes/place';
import {MARK_VARIABLE} from '../../core/processes/tree';
import {surroundings} from '../../core/scopes/context';
import {scratchPath} from '../../core/scratch';
import {changeDirectory} from '../files/directories';
import {removingAfter} from '../../core/processes/leftover';
import {local} from './local';
import {isPosixShell, quoteWords} from './quoting/words';
import type {Request, Target} from './request';
import {runnerFor} from './runner';

interface ShellState {
  cwd: string;
  env: NodeJS.ProcessEnv;
}

/** These describe one process. Names that a shell cannot hold, it may drop. */
const NOT_CARRIED = new RegExp(`^(_|SHLVL|PWD|${MARK_VARIABLE})$|\\W`);

/** `env -0` is not everywhere, and each shell quotes `export -p` in its own way. The block's NODE_OPTIONS is not for this. */
const SAVE_STATE = `const [, file, NODE_OPTIONS] = process.argv;
fs.writeFileSync(file, JSON.stringify({cwd: process.cwd(), env: {...process.env, NODE_OPTIONS}}))`;

function savingState(request: Request, file: string): Request {
  const save = quoteWords([process.execPath, '-e', SAVE_STATE, file]);
  const text = `${request.form.text}\n
{ tooling_status=$?; set +x; } 2>/dev/null; [ $tooling_status = 0 ] || exit $tooling_status
NODE_OPTIONS= ${save} \${NODE_OPTIONS+"$NODE_OPTIONS"}`;
  return {...request, form: {...request.form, text}};
}

function adopt(before: ShellState, after: ShellState): void {
  if (after.cwd !== before.cwd) changeDirectory(after.cwd);
  const {env} = surroundings();
  for (const name of Object.keys({...before.env, ...after.env})) {
    if (NOT_CARRIED.test(name) || after.env[name] === before.env[name]) continue;
    if (after.env[name] === undefined) delete env[name];
    else env[name] = after.env[name];
  }
}

const carrying: Target = {
  ...local,
  *run(request, wiring, watch): ReturnType<Target['run']> {
    const {shell} = request.options;
    if (shell && !isPosixShell(shell)) return yield* local.run(request, wiring, watch);
    const before = placeFor(request.options);
    const file = scratchPath();
    writeFileSync(file, '', {mode: 0o600, flag: 'wx'});
    return yield* removingAfter(file, function* () {
      const ended = yield* local.run(savingState(request, file), wiring, watch);
      const saved = ended.code === 0 && readFileSync(file, 'utf8');
      if (saved) adopt(before, JSON.parse(saved) as ShellState);
      return ended;
    });
  },
};

export const pageBlock = runnerFor(carrying, {}, undefined);
