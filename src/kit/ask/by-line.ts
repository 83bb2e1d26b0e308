// Asks where there is no terminal, or no event loop to drive one.
import {readChunksBlocking} from '../../files/descriptor';
import {DESCRIPTORS, isTerminal, NEWLINE} from '../../output/console';
import {urgently} from '../../output/copies';
import {rootOutlet} from '../../output/outlet';
import {quoteLines} from '../../output/style';
import {IS_WINDOWS} from '../../platform';
import {runTool} from '../../processes/tool';
import type {Task} from '../../steps/task';
import {promptOf, type Question} from './question';

const READ = 'IFS= read -r line || [ -n "$line" ] && printf "%s\\n" "$line"';
const HIDE = "trap 'stty echo' EXIT; trap exit INT TERM; stty -echo; ";

/** Node's stdin would read ahead, and take what is meant for a later command. A shell's `read` does not. */
function* readLine(isHidden: boolean): Task<string> {
  if (!IS_WINDOWS) {
    return (yield* runTool(['/bin/sh', '-c', (isHidden ? HIDE : '') + READ], {
      spawn: {stdio: ['inherit', 'pipe', 'ignore']},
    })).stdout;
  }
  const bytes: Buffer[] = [];
  for (const byte of readChunksBlocking(DESCRIPTORS.stdin, 1)) if (bytes.push(byte) && byte[0] === NEWLINE) break;
  return Buffer.concat(bytes).toString();
}

/** Gives nothing at the end of stdin. */
export function* askByLine(question: Question): Task<string | undefined> {
  const write = (text: string): void => urgently(() => rootOutlet.write('stderr', Buffer.from(text)));
  const isTyped = isTerminal('stdin');
  const isHidden = isTyped && question.kind === 'password';
  write(`? ${quoteLines(promptOf(question))}${isTyped ? ' ' : '\n'}`);
  const line = yield* readLine(isHidden);
  if (isHidden) write('\n');
  return line === '' ? undefined : line.replace(/^\uFEFF|\r?\n$/g, '');
}
