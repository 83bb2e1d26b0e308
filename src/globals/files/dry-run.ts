// What the file steps do in a dry run.
import {constants, openSync} from 'node:fs';
import {describeChange} from '../../core/output/dry-run';
import {bytesOf, resultOfWrite, takesData} from './payload';

const READS = new Set(
  'access close exists fstat lstat opendir read readdir readFile readlink readv realpath stat statfs'.split(' '),
);
const {O_WRONLY, O_RDWR, O_CREAT, O_TRUNC} = constants;

function writes(flags: unknown): boolean {
  return typeof flags === 'number'
    ? (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)) !== 0
    : /[wa+]/.test(String(flags ?? 'r'));
}

export function isChange(name: string, args: unknown[]): boolean {
  if (name === 'open') return writes(args[1]);
  if (name === 'readFile') return writes((args[1] as {flag?: unknown} | null)?.flag);
  return !READS.has(name);
}

export function describeCall(name: string, args: unknown[]): string {
  if (takesData(name)) return `${describeChange(name, [args[0]])} (${bytesOf(name, args).length} bytes)`;
  const operands = args.filter((arg) => typeof arg !== 'object' || arg instanceof URL || Buffer.isBuffer(arg));
  const inOctal = (arg: unknown, index: number): unknown =>
    index === 1 && typeof arg === 'number' ? arg.toString(8) : arg;
  return describeChange(name, name.endsWith('chmod') ? operands.map(inOctal) : operands);
}

/** A result that lets the script go on. */
export function pretend(name: string, args: unknown[]): unknown {
  if (name === 'open') return openSync(process.getBuiltinModule('node:os').devNull, 'r+');
  if (name === 'mkdtemp') return `${String(args[0])}XXXXXX`;
  if (takesData(name)) return resultOfWrite(name, args);
  return name === 'readFile' ? '' : undefined;
}
