import {relative} from 'node:path';
import {isScriptFile} from './sources';
import {isInternalFrame} from './stack';
import {detailsOf, type Place} from './types';

const START_FOLDER = existingFolder();

/** A script can be started in a folder that has been removed. */
export function existingFolder(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}

/** The lines of a stack trace that are frames worth showing, without their "at". */
export function framesOf(error: unknown): string[] {
  const {stack, message} = (error ?? {}) as Partial<Error>;
  if (typeof stack !== 'string') return [];
  // A message may quote another program's stack trace.
  const start = typeof message === 'string' && stack.includes(message) ? stack.indexOf(message) + message.length : 0;
  const frames = stack.slice(start).match(/(?<=^ {4}at ).*/gm) ?? [];
  // Stack traces are tidied only once a script has started, and one with a fault in it never does.
  return frames.filter((frame) => (detailsOf(error).place ? scriptPlaceIn(frame) : !isInternalFrame(frame)));
}

function scriptPlaceIn(frame: string): Place | undefined {
  const [, file, line, column] = /^.*? \((.*):(\d+):(\d+)\)$/.exec(frame) ?? /^(.*):(\d+):(\d+)$/.exec(frame) ?? [];
  return file !== undefined && isScriptFile(file) ? {file, line: Number(line), column: Number(column)} : undefined;
}

function callPlaceOf(error: unknown): Place | undefined {
  return framesOf(error).map(scriptPlaceIn).find(Boolean);
}

export function placeOf(error: unknown): Place | undefined {
  return detailsOf(error).place ?? callPlaceOf(error);
}

/** The current stack, deep enough to reach the script. It is formatted only if it is read. */
export function captureStack(): object {
  const holder = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 100;
  Error.captureStackTrace(holder);
  Error.stackTraceLimit = limit;
  return holder;
}

/** An error that arose in a callback knows nothing of the script that waited for it. This tells it. */
export function addScriptFrames<E>(error: E, origin?: object): E {
  if (!(error instanceof Error) || callPlaceOf(error)) return error;
  const frames = framesOf(origin ?? captureStack()).filter(scriptPlaceIn);
  Reflect.set(error, 'stack', [error.stack ?? String(error), ...frames].join('\n    at '));
  return error;
}

/** Shortens the paths below the folder where the run began. */
export function shortPath(file: string): string {
  const short = file.includes('://') || !START_FOLDER ? file : relative(START_FOLDER, file);
  return short.startsWith('..') || !file.endsWith(short) ? file : short;
}

export function showPlace({file, line, column}: Place): string {
  return [shortPath(file), line, column].filter(Boolean).join(':');
}

export function showFrame(frame: string): string {
  const place = scriptPlaceIn(frame);
  return place ? frame.replace(place.file, () => shortPath(place.file)) : frame;
}
