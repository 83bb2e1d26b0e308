// Paths as ssh reads them. It expands `~` and `%` in some of its arguments, and not in others.
import {existsSync} from 'node:fs';
import {absolutePath} from '../../../core/scopes/directory';

export function literal(path: string): string {
  return path.replaceAll('%', '%%');
}

function expanded(file: string | URL): string {
  const isInHome = typeof file === 'string' && /^~[\\/]/.test(file);
  return absolutePath(isInHome ? process.getBuiltinModule('node:os').homedir() + file.slice(1) : file);
}

export function configFlags(file: string | URL | undefined): string[] {
  return file === undefined ? [] : ['-F', file === 'none' ? file : expanded(file)];
}

export function identityFlags(file: string | URL | undefined): string[] {
  if (file === undefined) return [];
  const path = expanded(file);
  // ssh also knows `~user`, and the home folder of the account where HOME is another.
  if (typeof file === 'string' && /^(~|none$)/.test(file) && !existsSync(path)) return ['-i', file];
  // With -i, ssh looks for the name as it is, and then reads the name expanded.
  return path.includes('%') ? ['-o', `IdentityFile="${literal(path).replace(/["\\]/g, '\\$&')}"`] : ['-i', path];
}
