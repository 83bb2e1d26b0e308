import {isBlocking, type Operation} from '../operation';
import {until} from './wait';

/** Lets concurrent branches run an operation one at a time. */
export class Turns {
  private current: Promise<void> | undefined;

  /** An operation that blocks goes first: the one before it could never finish. */
  *take<T>(operation: Operation<T>): Operation<T> {
    if (isBlocking()) return yield* operation;
    while (this.current) {
      const {current} = this;
      yield* until((done) => void current.then(done));
    }
    let finish!: () => void;
    this.current = new Promise((resolve) => (finish = resolve));
    try {
      return yield* operation;
    } finally {
      this.current = undefined;
      finish();
    }
  }
}
