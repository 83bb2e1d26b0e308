import {ConnectionError} from '../errors/types';
import {currentDirectory, surroundings} from '../flow/context';
import {findProgram, searchPath} from '../processes/search-path';
import type {Task} from '../steps/task';

/** A way to start one program on the far side. */
export interface Channel {
  /** The client's command line for it. */
  argv(far: string[], hasTerminal?: boolean): string[];
  release?(): void;
}

/** All that tells one kind of machine from another. */
export interface Transport {
  name: string;
  /** The program to drive. */
  client: string;
  connect(): Task<Channel>;
}

export function checkClient({name, client}: Transport): void {
  const folder = currentDirectory();
  if (findProgram(client, searchPath(surroundings().env, folder), folder)) return;
  throw new ConnectionError(`Cannot reach ${name}: ${client} is not installed, or not on PATH.`);
}

/** The end of what a client has said, for a message. */
export function lastWords(stderr: string, status: number | string | null): string {
  const lines = stderr.split(/[\r\n]+/).filter((line) => /\w/.test(line));
  return lines.slice(-6).join('\n') || `the client ended with status ${status}`;
}
