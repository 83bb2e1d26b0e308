import {readdirSync, rmSync, statSync} from 'node:fs';
import {join} from 'node:path';
import {quietly} from './quietly';

/** Once a folder is past its bounds, removes the oldest entries until a tenth is free again. */
export function prune(
  folder: string,
  bounds: {entries: number; bytes?: number},
  sizeOf = (_name: string): number => 0,
): void {
  const {entries, bytes = Infinity} = bounds;
  const names = quietly(() => readdirSync(folder)) ?? [];
  if (names.length <= entries && names.reduce((sum, name) => sum + sizeOf(name), 0) <= bytes) return;
  const dated = names.map((name) => ({name, time: quietly(() => statSync(join(folder, name)).mtimeMs) ?? 0}));
  let total = 0;
  for (const [index, {name}] of dated.sort((a, b) => b.time - a.time).entries()) {
    total += sizeOf(name);
    if (index >= entries * 0.9 || total > bytes * 0.9)
      quietly(() => rmSync(join(folder, name), {recursive: true, force: true}));
  }
}
