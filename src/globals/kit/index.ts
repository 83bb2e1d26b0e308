import type {Shell} from './shelljs';
import {once} from '../../core/once';

export {ask} from './ask';
export {cli} from './cli';
export {spinner} from './spinner';
export {stdin} from './stdin';
export {which} from './which';

type Chalk = typeof import('chalk', {with: {'resolution-mode': 'import'}}).default;

function loadChalk(): Chalk {
  const loaded: Chalk = require('chalk').default;
  // Chalk itself does not know this variable.
  if (process.env.NO_COLOR) loaded.level = 0;
  return loaded;
}

export const YAML = (): typeof import('yaml') => require('yaml');
export const TOML = (): typeof import('smol-toml') => require('smol-toml');
export const chalk = once(loadChalk);
export const path = (): typeof import('node:path') => require('node:path');
export const os = (): typeof import('node:os') => require('node:os');
export const shell = (): Shell => (require('./shelljs') as typeof import('./shelljs')).shell;
