import {isBlocking, type Operation} from '../../core/operation';
import {until} from '../../core/scopes/wait';

/** Limits how many bodies run at once. The first to ask is the first to get a slot. */
export class Slots<Holder> {
  limit = Infinity;
  private readonly holders = new Set<Holder>();
  private readonly queue = new Set<{holder: Holder; admit(): void}>();

  /** Code that blocks goes over the limit: no other body could end meanwhile. */
  *take(holder: Holder): Operation<void> {
    const isFree = this.holders.size < this.limit && this.queue.size === 0;
    if (isFree || isBlocking() || this.holders.has(holder)) return void this.holders.add(holder);
    yield* until((admit) => {
      const entry = {holder, admit};
      this.queue.add(entry);
      return () => this.queue.delete(entry);
    });
  }

  free(holder: Holder): void {
    this.holders.delete(holder);
    // Not at once: if the holder has failed, those who wait are about to be cancelled.
    if (this.queue.size > 0) setImmediate(() => this.admit());
  }

  private admit(): void {
    for (const entry of this.queue) {
      if (this.holders.size >= this.limit) return;
      this.queue.delete(entry);
      this.holders.add(entry.holder);
      entry.admit();
    }
  }
}
