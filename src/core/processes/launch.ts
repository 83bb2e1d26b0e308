// The one place that starts a command. It runs on the main thread, or on a worker while the main thread blocks.
import {spawn, type ChildProcess, type SpawnOptions} from 'node:child_process';
import {createReadStream} from 'node:fs';
import type {Socket} from 'node:net';
import type {Writable} from 'node:stream';
import {IS_WINDOWS} from '../../platform';
import {STREAMS, type StreamName} from '../output/console';
import {openFifos, relayForDaemon} from './pipes';
import {windowsProgram} from './windows/program';

export interface Program {
  file: string;
  args: string[];
  argv0?: string;
  env?: NodeJS.ProcessEnv;
  /** On Windows: the arguments are quoted already. */
  isVerbatim?: boolean;
}

/** `open` leaves it to the caller to write and to close. */
export type Stdin = 'inherit' | 'ignore' | {bytes?: Uint8Array; file?: string; open?: boolean};

/** Plain data, so that it can go to another thread. */
export interface Launch {
  /** The first that can be started is. */
  programs: Program[];
  options: SpawnOptions;
  stdin: Stdin;
  piped: Record<StreamName, boolean>;
  /** Node's pipes are sockets, which cannot be opened by a name such as /dev/stderr. */
  needsRealPipes?: boolean;
}

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
  /** Something that it started still holds its output open. */
  hasLeftovers?: boolean;
  /** Why it could not be started. */
  failure?: {code?: string; message: string; path?: string};
}

export interface Listener {
  started(pid: number): void;
  output(stream: StreamName, bytes: Buffer): void;
  /** How many bytes of the file on its stdin have been handed to it. */
  fed?(bytes: number): void;
  /** The process is gone, and its id may be reused. */
  exited(): void;
  /** Its output is complete too. */
  ended(exit: Exit): void;
}

export interface Launched {
  stdin?: Writable | null;
  /** Stops reading its output until the promise settles. */
  holdUntil(room: Promise<unknown>): void;
  /** Whether the event loop waits for it. */
  setKeepsAlive(keepsAlive: boolean): void;
}

/** How long output is awaited from a pipe that something else keeps open after the command has exited. */
const DRAIN_MS = 100;

export function launch(spec: Launch, listener: Listener): Launched | undefined {
  function failed(error: unknown): void {
    const {code, message, path} = error as NodeJS.ErrnoException;
    listener.ended({code: null, signal: null, failure: {code, message, path}});
  }
  let fifos: ReturnType<typeof openFifos> | undefined;
  try {
    if (spec.needsRealPipes) fifos = openFifos(STREAMS.filter((stream) => spec.piped[stream]));
    const child = spawnFirst(spec, fifos?.writeEnds ?? {});
    if (child.pid === undefined) return void child.on('error', failed);
    listener.started(child.pid);
    // The option `spawn` can ask for a pipe that nobody will write to.
    if (child.stdin) feed(child.stdin, typeof spec.stdin === 'object' ? spec.stdin : {}, listener);
    return follow(child, {stdout: child.stdout, stderr: child.stderr, ...fifos?.readEnds} as Pipes, listener);
  } catch (error) {
    return void failed(error);
  } finally {
    fifos?.closeWriteEnds();
  }
}

function spawnFirst(
  {programs, options, stdin, piped}: Launch,
  fifos: Partial<Record<StreamName, number>>,
): ChildProcess {
  const outputs = STREAMS.map((stream) => fifos[stream] ?? (piped[stream] ? 'pipe' : 'inherit'));
  const stdio: SpawnOptions['stdio'] = [typeof stdin === 'string' ? stdin : 'pipe', ...outputs];
  let child: ChildProcess | undefined;
  for (const given of programs) {
    const program = IS_WINDOWS ? windowsProgram(given, String(options.cwd), options.env!) : given;
    const {file, args, argv0, env, isVerbatim} = program;
    const own = {stdio, argv0, windowsVerbatimArguments: isVerbatim, ...options};
    child = spawn(file, args, env ? {...own, env: {...options.env, ...env}} : own).on('error', () => {});
    if (child.pid !== undefined) break;
  }
  return child!;
}

function feed(stdin: Writable, {bytes, file, open}: Exclude<Stdin, string>, listener: Listener): void {
  // A command need not read its input.
  stdin.on('error', () => {});
  if (bytes) stdin.write(bytes);
  if (file) {
    const source = createReadStream(file).on('error', () => stdin.end());
    source.pipe(stdin).on('close', () => source.destroy());
    source.on('data', () => listener.fed?.(source.bytesRead));
  } else if (!open) {
    stdin.end();
  }
}

type Pipes = Record<StreamName, Socket | null>;

function follow(child: ChildProcess, pipes: Pipes, listener: Listener): Launched {
  const open = new Map<StreamName, Socket>();
  let exit: Exit | undefined;
  let drain: NodeJS.Timeout | undefined;
  let hasEnded = false;
  let holds = 0;

  function end(): void {
    if (hasEnded) return;
    hasEnded = true;
    clearTimeout(drain);
    // A pipe says that it has closed only a turn later.
    for (const [stream, pipe] of open) if (pipe.destroyed) open.delete(stream);
    for (const [stream, pipe] of [...open]) relayForDaemon(pipe, (bytes) => listener.output(stream, bytes));
    listener.ended({...exit!, hasLeftovers: open.size > 0});
  }

  for (const stream of STREAMS) {
    const pipe = pipes[stream];
    if (!pipe) continue;
    open.set(stream, pipe);
    pipe.on('data', (bytes: Buffer) => listener.output(stream, bytes)).on('error', () => {});
    pipe.on('close', () => open.delete(stream) && exit && open.size === 0 && end());
  }

  child.on('exit', (code, signal) => {
    exit = {code, signal};
    listener.exited();
    if (open.size === 0) return end();
    for (const pipe of open.values()) pipe.resume();
    // The immediate lets the pipes be read once more, however late the timer was.
    drain = setTimeout(() => setImmediate(end), DRAIN_MS);
  });

  return {
    stdin: child.stdin,
    holdUntil(room) {
      if (exit) return;
      if (holds++ === 0) for (const pipe of open.values()) pipe.pause();
      void room.then(() => --holds === 0 && open.forEach((pipe) => pipe.resume()));
    },
    setKeepsAlive(keepsAlive) {
      for (const handle of [child, child.stdin as Socket | null, ...open.values()])
        handle?.[keepsAlive ? 'ref' : 'unref']();
    },
  };
}
