import {rule} from '../../core/errors/options';
import {currentDirectory, surroundings} from '../../core/scopes/context';
import {placeFor} from '../../core/processes/place';
import {findProgram, searchPath} from '../../core/processes/search-path';
import type {Launch, Launched, Listener} from '../../core/processes/launch';
import type {Operation} from '../../core/operation';
import {unreachable} from './faults';

/** A way to start one program on the far side. */
export interface Channel {
  /** The client's command line for it. */
  argv(far: string[], hasTerminal?: boolean): string[];
  release?(): void;
  /** A far shell that takes the script, so that no program need be started. */
  shell?: FarShell;
}

export interface FarShell {
  start(line: Buffer, listener: Listener): Launched | undefined;
  /** Says that the script has ended, and has left nothing that could still write. */
  finish(): void;
}

/** All that tells one kind of machine from another. */
export interface Transport {
  name: string;
  /** The program to drive. */
  client: string;
  /** @param launcher The words that start each far program, such as those of sudo. */
  connect(canShareShell: boolean, launcher?: string[]): Operation<Channel>;
  /** Gives a command that listens on loopback for this far port, and prints `Forwarding from 127.0.0.1:port`. */
  forward?(port: number): Operation<string[]>;
}

export const PORT = rule('a number from 1 to 65535', (port) => /^[1-9]\d*$/.test(String(port)) && Number(port) < 65536);

export function launchOf([file, ...args]: string[], wiring: Pick<Launch, 'stdin' | 'piped'>): Launch {
  return {programs: [{file: file!, args}], options: placeFor({}), ...wiring};
}

export function checkClient({name, client}: Transport): void {
  const folder = currentDirectory();
  if (findProgram(client, searchPath(surroundings().env, folder), folder)) return;
  throw unreachable(name, `${client} is not installed, or not on PATH.`);
}
