import {emit} from '../../core/events';
import {folderOf, type Definition} from './graph';

/** Tells --watch of a task's files, before anything looks at them. */
export function declareFiles(definition: Definition): void {
  const {name, inputs = [], outputs} = definition;
  if (inputs.length + outputs.length === 0) return;
  emit({type: 'declared', task: name, cwd: folderOf(definition), inputs, outputs});
}
