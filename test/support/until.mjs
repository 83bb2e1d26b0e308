import {setTimeout as sleep} from 'node:timers/promises';

/** Waits until `check` gives something, and returns it. The limit only keeps a broken test from hanging. */
export async function until(check, describe = () => String(check)) {
  for (const limit = Date.now() + 60_000; Date.now() < limit; await sleep(10)) {
    const found = await check();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${describe()}`);
}
