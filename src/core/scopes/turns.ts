import {isBlocking, type Task} from '../operation';
import {cancellable, wait} from './wait';

/** Lets concurrent branches run a task one at a time. */
export class Turns {
  private current: Promise<void> | undefined;

  /** A task that blocks goes first: the one before it could never finish. */
  *take<T>(task: Task<T>): Task<T> {
    if (isBlocking()) return yield* task;
    while (this.current) {
      const {current} = this;
      yield* wait({suspend: () => cancellable<void>((resolve) => void current.then(resolve)), block: () => {}});
    }
    let finish!: () => void;
    this.current = new Promise((resolve) => (finish = resolve));
    try {
      return yield* task;
    } finally {
      this.current = undefined;
      finish();
    }
  }
}
