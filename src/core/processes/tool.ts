// Programs that the runner starts for its own ends, such as npm, tar and ssh. Middleware and flags do not see them.
import type {Operation} from '../operation';
import {execute} from '../../globals/commands/execute';
import {local} from '../../globals/commands/local';
import type {CommandOptions, CommandResult} from '../../globals/commands/options';
import {quoteWords} from '../../globals/commands/quoting/words';

export function runTool(argv: string[], options: CommandOptions = {}): Operation<CommandResult> {
  return execute({
    form: {text: quoteWords(argv), argv, isBlock: false, isQuoted: false},
    options: {quiet: true, input: '', ...options},
    target: local,
    reads: 'both',
    isCaught: true,
    hidesStdout: true,
  }) as Operation<CommandResult>;
}
