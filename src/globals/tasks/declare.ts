import {resolve} from 'node:path';
import {fileURLToPath} from 'node:url';
import {emit} from '../../core/events';
import type {Definition} from './graph';

/** Tells --watch of a task's files, before anything looks at them. */
export function declareFiles({name, definedIn, place, inputs = [], outputs}: Definition): void {
  if (inputs.length + outputs.length === 0) return;
  const folder = place.cwd instanceof URL ? fileURLToPath(place.cwd) : (place.cwd ?? '.');
  emit({type: 'declared', task: name, cwd: resolve(definedIn.directory.path ?? '.', folder), inputs, outputs});
}
