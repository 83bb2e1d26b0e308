import {surroundings} from '../../core/scopes/context';
import {currentAttempt} from './retry';
import {once} from '../../core/once';

export {defer} from './defer';
export {parallel} from './parallel';
export {retry} from './retry';
export {echo} from './echo';
export {exit} from './exit';
export {sleep, timeout} from './time';
export {wait} from './wait';
export {within} from './within';

export const argv = once((): string[] => process.argv.slice(2));
export const env = (): NodeJS.ProcessEnv => surroundings().env;
export const ITERATION = (): number => currentAttempt('ITERATION').index;
export const MAX_ITERATIONS = (): number => currentAttempt('MAX_ITERATIONS').max;
