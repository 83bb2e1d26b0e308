import {dirname} from 'node:path';

/** The folder of this file, and then each one above it. */
export function* foldersAbove(file: string): Generator<string> {
  for (let inner = file, folder = dirname(file); folder !== inner; inner = folder, folder = dirname(folder))
    yield folder;
}
