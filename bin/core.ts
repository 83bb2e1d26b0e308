// The entry of the bundle that every way in shares, so that a process has one runtime and loads few files.
export {importScript, register, runEntry} from '../register';
export {initialize} from '../register/entry';
export {load} from '../register/import-hook';
export {commands, open} from '../src/runtime';
export {main} from './main';
