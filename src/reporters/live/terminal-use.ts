// Finds out whether something else is drawing on the terminal.
import {spawn} from 'node:child_process';
import {readlinkSync, rmSync, symlinkSync} from 'node:fs';
import {join} from 'node:path';
import {cacheFolder} from '../../core/cache-folder';
import {statsOf} from '../../core/descriptor';
import {codeOf} from '../../core/errors/types';
import {DESCRIPTORS} from '../../core/output/console';
import {SYSTEM_ENV} from '../../core/processes/pipes';
import type {Socket} from 'node:net';
import {quietly} from '../../core/quietly';
import {sendSignal} from '../../core/processes/tree';

/** Editors, pagers and menus read single keys, while a password prompt reads a line. Node cannot ask which it is. */
export function askIfReadingKeys(answer: (isReadingKeys: boolean | undefined) => void): void {
  let modes = '';
  try {
    const stty = spawn('stty', ['-a'], {stdio: [DESCRIPTORS.stderr, 'pipe', 'ignore'], env: SYSTEM_ENV, cwd: '/'});
    stty.on('error', () => {}).unref();
    (stty.stdout as Socket).on('data', (bytes) => (modes += bytes)).unref();
    stty.on('close', () => answer(modes === '' ? undefined : /-icanon/.test(modes)));
  } catch {
    answer(undefined);
  }
}

/** Several runners can share a terminal, as when one script starts another. Only one of them draws at a time. */
export class TerminalClaim {
  private isHeld = false;
  private link: string | undefined;

  take(): boolean {
    if (this.isHeld) return true;
    const folder = cacheFolder('terminals-1');
    if (!folder) return true;
    this.link = join(folder, String(statsOf(DESCRIPTORS.stderr).rdev));
    try {
      if (this.isStale(this.link)) rmSync(this.link, {force: true});
      symlinkSync(String(process.pid), this.link);
      return (this.isHeld = true);
    } catch (error) {
      return codeOf(error) !== 'EEXIST';
    }
  }

  release(): void {
    if (this.isHeld) rmSync(this.link!, {force: true});
    this.isHeld = false;
  }

  private isStale(link: string): boolean {
    return quietly(() => !sendSignal(Number(readlinkSync(link)), 0)) ?? false;
  }
}
