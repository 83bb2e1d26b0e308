import {surroundings} from '../../core/scopes/context';
import {currentAttempt} from './retry';

export {defer} from './defer';
export {parallel} from './parallel';
export {retry} from './retry';
export {echo} from '../../core/lifetime/streams';
export {sleep, timeout} from './time';

let scriptArguments: string[] | undefined;

export const argv = (): string[] => (scriptArguments ??= process.argv.slice(2));
export const env = (): NodeJS.ProcessEnv => surroundings().env;
export const ITERATION = (): number => currentAttempt('ITERATION').index;
export const MAX_ITERATIONS = (): number => currentAttempt('MAX_ITERATIONS').max;
