const NEVER_CHANGES = new Int32Array(new SharedArrayBuffer(4));

/** Milliseconds on a clock that never goes back. `performance` would have to be loaded first. */
export function now(): number {
  return process.uptime() * 1000;
}

/** Stops this thread. */
export function blockFor(milliseconds: number): void {
  Atomics.wait(NEVER_CHANGES, 0, 0, milliseconds);
}

/** Settles once the event loop has looked for input and signals, which it may not do before a single immediate. */
export function nextPoll(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}
