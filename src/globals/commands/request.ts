import type {StreamName} from '../../core/output/console';
import type {Operation} from '../../core/operation';
import type {Rules} from '../../core/errors/options';
import type {Capture} from './capture';
import type {Form} from './forms';
import type {CommandOptions} from './options';
import type {Stdin} from '../../core/processes/launch';
import type {Ended, Watch} from '../../core/processes/supervise';
import type {Middleware} from './middleware';

/** A command on its way to being run. */
export interface Request {
  form: Form;
  options: CommandOptions;
  target: Target;
  middleware: readonly Middleware[];
  /** The script will decide something by its output or its status. */
  isResultRead: boolean;
  /** What must be kept whole, because something reads it. */
  reads: 'nothing' | 'stdout' | 'both';
  /** Something may read the output from the error. */
  isCaught: boolean;
  hidesStdout: boolean;
  job?: JobLink;
}

/** How a job follows its process. */
export interface JobLink extends Required<Pick<Watch, 'onStart' | 'onOutput'>> {
  capture: Capture;
  /** Its stdout is another command's input, and so is not shown. */
  isPipedOn: boolean;
}

export interface Wiring {
  stdin: Stdin;
  piped: Record<StreamName, boolean>;
}

/** A place where commands run. */
export interface Target {
  /** Absent for this machine. */
  name?: string;
  /** All that the script has said to reach it. */
  address?: unknown;
  /** The options that its commands take. A far back end has more than `sh`. */
  rules: Rules<CommandOptions>;
  run(request: Request, wiring: Wiring, watch: Watch): Operation<Ended>;
}

/** The command as messages show it. */
export function titleOf({form, target}: Pick<Request, 'form' | 'target'>): string {
  return target.name ? `${target.name}: ${form.text.trim()}` : form.text.trim();
}
