// JSON behind its own digest. Whatever is missing or damaged reads as nothing.
import {readFileSync, renameSync, rmSync, writeFileSync} from 'node:fs';
import {quietly} from '../../../core/quietly';
import {stagingPath} from '../../../core/scratch';
import {digestOf} from '../../stages/keys';

export function readSealed<Value>(file: string): Value | undefined {
  return quietly(() => {
    const bytes = readFileSync(file);
    const json = bytes.subarray(bytes.indexOf('\n') + 1);
    const isWhole = bytes.toString('latin1', 0, bytes.length - json.length) === `${digestOf(json)}\n`;
    return isWhole ? (JSON.parse(json.toString()) as Value) : undefined;
  });
}

/** Where it cannot be written, the older one is removed: that would now be wrong. */
export function writeSealed(file: string, value: unknown): void {
  const staged = stagingPath(file);
  const json = JSON.stringify(value);
  try {
    writeFileSync(staged, `${digestOf(json)}\n${json}`, {mode: 0o600});
    renameSync(staged, file);
  } catch {
    for (const path of [file, staged]) quietly(() => rmSync(path, {force: true, recursive: true}));
  }
}
