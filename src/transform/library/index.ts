// Lets a built file that needs nothing of the compiler run as it is. Parsing takes a small part of the time to compile.
import {parseSync, type types as t} from '@babel/core';
import {compileFunction} from 'node:vm';
import {ISOLATED} from '../babel';
import {toCommonJS} from './exports';
import {scan, type Scanned} from './scan';

export interface Library extends Scanned {
  code: string;
}

/** Gives `null` for a file that has to be compiled. The compiler also says what is wrong with a faulty one. */
export function asLibrary(source: string): Library | null {
  try {
    const {program} = parseSync(source, {
      ...ISOLATED,
      sourceType: 'unambiguous',
      parserOpts: {attachComment: false},
    }) as t.File;
    const scanned = scan(program);
    const code = scanned && (program.sourceType === 'module' ? toCommonJS(program, source) : source);
    if (!code) return null;
    // The running Node may lack some of its syntax.
    compileFunction(code.replace(/^#!/, '//'));
    return {code, ...scanned};
  } catch {
    return null;
  }
}
