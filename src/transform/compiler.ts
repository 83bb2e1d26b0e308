// The entry of the bundle that holds Babel. Nothing loads it while the cache has the answer.
export {transform} from '.';
export {compile} from './compile';
export {inspect} from './inspect';
export {outline} from './outline';
export {asLibrary} from './library';
