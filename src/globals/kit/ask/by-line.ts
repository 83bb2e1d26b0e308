// Asks where there is no terminal, or no event loop to drive one.
import {readChunksBlocking} from '../../../core/descriptor';
import {DESCRIPTORS, isTerminal, NEWLINE} from '../../../core/output/console';
import {urgently} from '../../../core/output/copies';
import {rootOutlet} from '../../../core/output/outlet';
import {quoteLines} from '../../../core/output/style';
import {IS_WINDOWS} from '../../../platform';
import {runTool} from '../../../core/processes/tool';
import type {Boxed, Operation} from '../../../core/operation';
import {answerFrom, promptOf, type Question} from './question';
import {OWN_TERMINAL} from './terminal';
import type {Placing} from '../../../core/processes/place';

const READ = 'IFS= read -r line || [ -n "$line" ] && printf "%s\\n" "$line"';
/** The question comes only when nothing that is typed can show. */
const READ_HIDDEN = `trap 'stty echo; echo >&2' EXIT; trap exit INT TERM; stty -echo; printf %s "$1" >&2; ${READ}`;

/** Node's stdin would read ahead, and take what is meant for a later command. A shell's `read` does not. */
function* readInShell(script: string, ...args: string[]): Operation<string> {
  // In a dry run, the scope's folder may not exist.
  const options: Placing = {cwd: '/', spawn: {stdio: ['inherit', 'pipe', 'inherit']}};
  return (yield* runTool(['/bin/sh', '-c', script, 'sh', ...args], options)).stdout;
}

function* readLine(prompt: string, isHidden: boolean, isOnOwnTerminal: boolean): Operation<string> {
  const script = isHidden ? READ_HIDDEN : `printf %s "$1" >&2; ${READ}`;
  if (isOnOwnTerminal) return yield* readInShell(`exec <${OWN_TERMINAL} 2<>${OWN_TERMINAL}; ${script}`, prompt);
  if (isHidden && !IS_WINDOWS) return yield* readInShell(READ_HIDDEN, prompt);
  urgently(() => rootOutlet.write('stderr', Buffer.from(prompt)));
  if (!IS_WINDOWS) return yield* readInShell(READ);
  const bytes: Buffer[] = [];
  for (const byte of readChunksBlocking(DESCRIPTORS.stdin, 1)) if (bytes.push(byte) && byte[0] === NEWLINE) break;
  return Buffer.concat(bytes).toString();
}

/** Gives nothing at the end of stdin. */
export function* askByLine(question: Question, isOnOwnTerminal: boolean): Operation<Boxed<unknown> | undefined> {
  const isTyped = isOnOwnTerminal || isTerminal('stdin');
  const prompt = `? ${quoteLines(promptOf(question))}${isTyped ? ' ' : '\n'}`;
  const line = yield* readLine(prompt, isTyped && question.kind === 'password', isOnOwnTerminal);
  return line === '' ? undefined : {value: answerFrom(line.replace(/^\uFEFF|\r?\n$/g, ''), question)};
}
