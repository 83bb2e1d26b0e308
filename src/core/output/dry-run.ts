import {oneLine} from './style';
import {settings} from '../run';
import {emit} from '../events';

/** In a dry run, reports the change and returns true. */
export function isOnlyShown(describe: () => string): boolean {
  if (settings.dryRun) emit({type: 'pretended', change: describe()});
  return settings.dryRun;
}

/** A call as a line of a dry run, such as `rename a b`. */
export function describeChange(name: string, operands: unknown[]): string {
  const word = (operand: unknown): string => oneLine(String(operand));
  return [name, ...operands.map(word).map((text) => (/[\s"]|^$/.test(text) ? `"${text}"` : text))].join(' ');
}
