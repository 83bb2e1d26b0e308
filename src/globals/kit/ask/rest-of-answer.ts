// A confirmation ends at its first letter, but people go on to type the word and Enter. That is no answer to the next.
import type {ReadStream} from 'node:tty';

/** The rest of `yes` or `no`, and the Enter, as far as they have been typed. */
const REST = /^(?:[eo][a-z]*)?(\r\n?|\n)?/i;

/**
 * Reads until Enter or another key comes, or the typing pauses. What is not a part of the answer is put back.
 * @param typed What has come after the first letter so far.
 */
export function dropRestOfAnswer(input: ReadStream, typed: string, pauseMs: number): Promise<{isWhole: boolean}> {
  return new Promise((resolve) => {
    const timer = setTimeout(finish, pauseMs);
    function finish(): void {
      const [dropped, enter] = REST.exec(typed)!;
      clearTimeout(timer);
      input.off('data', add).pause().setRawMode(false);
      if (typed.length > dropped.length) input.unshift(Buffer.from(typed.slice(dropped.length)));
      resolve({isWhole: enter !== undefined || typed.length > dropped.length});
    }
    function add(more: Buffer | string): void {
      typed += more.toString();
      const [dropped, enter] = REST.exec(typed)!;
      if (enter || typed.length > dropped.length) finish();
      else timer.refresh();
    }
    input.setRawMode(true).on('data', add).resume();
    add('');
  });
}
