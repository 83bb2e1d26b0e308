// Programs that the runner starts for its own ends, such as npm, tar and ssh. Middleware and flags do not see them.
import type {Task} from '../steps/task';
import {execute} from './execute';
import {local} from './local';
import type {CommandOptions, CommandResult} from './options';
import {quoteWords} from './quoting/words';

export function runTool(argv: string[], options: CommandOptions = {}): Task<CommandResult> {
  return execute({
    form: {text: quoteWords(argv), argv, isBlock: false, isQuoted: false},
    options: {quiet: true, input: '', ...options},
    target: local,
    reads: 'both',
    isCaught: true,
    hidesStdout: true,
  }) as Task<CommandResult>;
}
