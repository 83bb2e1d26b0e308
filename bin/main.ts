// The `tooling` command.
import {dirname} from 'node:path';
import {disableCache} from '../register/cache';
import {hookRequire} from '../register/require-hook';
import {say} from '../src/core/scopes/say';
import {end, fail} from '../src/core/lifetime/ending';
import {afterTopLevel} from '../src/core/lifetime/top-level';
import {watchProcess} from '../src/core/lifetime/process';
import {runAsMain} from '../src/modules/node-module';
import {VERSION} from '../src/platform';
import {commandLine} from '../src/core/command-line';
import {existingFolder} from '../src/core/errors/place';
import {settings} from '../src/core/run';
import {runAsync} from '../src/core/operation';
import {parseFlags, ROWS, type Flags} from './flags';
import {compileScript, findScript, type Script} from './script';
import {WATCHED} from './watch/messages';
import {startReporting} from '../src/reporters';

const help = (): typeof import('./help') => require('./help');
const check = (): typeof import('./check') => require('./check');
const oneLiner = (): typeof import('./one-liner') => require('./one-liner');
const lateFlags = (): typeof import('./late-flags') => require('./late-flags');
const completion = (): typeof import('./completion') => require('./completion');
const watcher = (): typeof import('./watch') => require('./watch');
const child = (): typeof import('./watch/child') => require('./watch/child');
const modes = (): typeof import('./modes') => require('./modes');
const resuming = (): typeof import('../src/globals/stages/resume/progress') =>
  require('../src/globals/stages/resume/progress');

export function main(): void {
  watchProcess();
  startReporting();
  runCommand(process.argv.slice(2)).catch(fail);
}

async function runCommand(args: string[]): Promise<void> {
  const {flags, rest, isEnded} = parseFlags(args);
  if (flags.help) return say(help().helpText(), 'stdout');
  if (flags.version) return say(`${VERSION}\n`, 'stdout');
  if (flags['no-cache']) disableCache();
  if (flags.completion !== undefined) return say(completion().completion(flags.completion, rest), 'stdout');
  const isWatched = process.env[WATCHED] !== undefined;
  if (isWatched) child().reportToWatcher();
  const script = await findScript(flags, rest);
  if (flags.check) return void end({status: (await runAsync(check().checkScript(script, flags.shell))) ? 0 : 1});
  if (flags.compile) return say(`${compileScript(script)}\n`, 'stdout');

  // Code on the command line has no name for `--` to come before.
  const areAllTheScripts = isEnded && (flags.eval !== undefined || script.isExpression);
  if (script.argv.length > 1 && !areAllTheScripts) Object.assign(flags, lateFlags().readLateFlags(script));
  if (flags.watch && !flags.list && !flags.help && !isWatched) return runAsync(watcher().watch(script, flags));
  const code = compileScript(script);
  applyModes(flags, script);
  process.argv.splice(1, Infinity, ...script.argv);
  if (isWatched) child().holdLifeline();
  else noteStart(script, args, rest);
  hookRequire();
  const module = runAsMain(script.file, code);
  if (script.isExpression)
    afterTopLevel(() => oneLiner().runOneLiner((module as {expression?: unknown}).expression, flags));
}

function applyModes(flags: Flags, script: Script): void {
  for (const [name, {sets}] of ROWS) if (sets && flags[name]) settings[sets] = true;
  if (flags.jobs !== undefined) settings.jobs = Number(flags.jobs);
  if (flags.shell !== undefined) modes().useShell(flags.shell);
  if (flags.trace !== undefined) modes().traceTo(flags.trace);
  // After the flags that name paths.
  if (script.wasFound) process.chdir((process.env.PWD = dirname(script.argv[0]!)));
  if (flags['dry-run']) modes().beginDryRun();
  if (flags.list) modes().onlyListTasks(script);
}

/** With nothing to resume, not even the code before the first stage runs. */
function noteStart({name, argv}: Script, args: string[], rest: string[]): void {
  const isRunners = (word: string, index: number): boolean =>
    index < args.length - rest.length || commandLine.runnerFlags.has(word);
  // A URL may hold a password, which its name does not.
  const typed = args
    .filter((word, index) => !(['--resume', '--force'].includes(word) && isRunners(word, index)))
    .map((word) => (word === rest[0] && name.includes('://') ? name : word));
  commandLine.started = {script: name, folder: existingFolder(), args: argv.slice(1), typed};
  if (settings.resume) resuming().progress();
}
