import {faultAt} from '../../../core/errors/types';
import type {Data} from './text';

export function parseTOML(text: string, file: string): Data {
  const toml: typeof import('smol-toml') = require('smol-toml');
  try {
    return toml.parse(text);
  } catch (error) {
    if (!(error instanceof toml.TomlError)) throw error;
    const reason = error.message.split('\n')[0]!.replace('Invalid TOML document: ', '');
    throw faultAt({file, line: error.line, column: error.column}, `Not valid TOML: ${reason}.`);
  }
}
