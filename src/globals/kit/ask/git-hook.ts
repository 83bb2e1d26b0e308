// Git gives a hook nothing on stdin, or data such as the refs that are pushed. Neither is an answer.
import {readFileSync, readlinkSync} from 'node:fs';
import {basename} from 'node:path';
import {HAS_PROC} from '../../../platform';

const HOOK =
  /^((pre|post)-[a-z-]+|(applypatch|commit|prepare-commit)-msg|reference-transaction|push-to-checkout|sendemail-validate)$/;

/** The hook may be this script, or may have started it through others. */
export function hasStdinOfHook(): boolean {
  // Git sets it for all that it runs, aliases too.
  if (!process.env.GIT_EXEC_PATH) return false;
  if (!HAS_PROC) return true;
  try {
    const stdinOf = (pid: number): string => readlinkSync(`/proc/${pid}/fd/0`);
    for (let pid = process.pid; stdinOf(pid) === stdinOf(process.pid); pid = parentOf(pid)) {
      const words = readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
      if (words.some((word) => word.includes('/') && HOOK.test(basename(word)))) return true;
    }
  } catch {
    // The line of ancestors has ended, or has reached another user's.
  }
  return false;
}

function parentOf(pid: number): number {
  return Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]);
}
