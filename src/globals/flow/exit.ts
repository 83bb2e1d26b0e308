import {check, rule, STRING} from '../../core/errors/options';
import {emit} from '../../core/events';
import {end} from '../../core/lifetime/ending';

const STATUS = rule('a whole number from 0 to 255', (code) => Number.isInteger(code) && (code as number) >>> 8 === 0);

export function exit(code: number = Number(process.exitCode ?? 0), message?: string): never {
  check('exit: the status', code, STATUS);
  // As a callback or a listener, it is given other things after the status.
  if (STRING.test(message)) emit({type: 'message', message: message!});
  throw end({status: code});
}
