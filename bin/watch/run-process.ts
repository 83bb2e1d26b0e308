// The process of one run under `--watch`. It is made ahead of time, so that a change does not wait for Node to start.
import {spawn} from 'node:child_process';
import {createInterface} from 'node:readline';
import type {Duplex} from 'node:stream';
import {fail} from '../../src/core/lifetime/ending';
import {quietly} from '../../src/core/quietly';
import {LIFELINE_DESCRIPTOR, MESSAGES_DESCRIPTOR, WATCHED, type Message} from './messages';

/** A run whose thread is blocked does not hear that it is to stop. One that has heard may take its time. */
const SIGNAL_AFTER_MS = 1000;

export interface Exit {
  status: number | null;
  signal?: NodeJS.Signals | null;
}

const ignore = (): void => {};

export class RunProcess {
  readonly ended: Promise<Exit>;
  hasEnded = false;
  private readonly child;
  private readonly messages: Duplex;
  private readonly lifeline: Duplex;

  constructor(when: 'now' | 'ahead') {
    const child = (this.child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
      stdio: ['ignore', 'inherit', 'inherit', 'pipe', 'pipe'],
      env: {...process.env, [WATCHED]: when},
    }));
    this.messages = (child.stdio[MESSAGES_DESCRIPTOR] as Duplex).on('error', ignore);
    this.lifeline = (child.stdio[LIFELINE_DESCRIPTOR] as Duplex).on('error', ignore).resume();
    this.ended = new Promise<Exit>((resolve) => {
      child.on('error', (error) => (fail(error), resolve({status: 1})));
      child.on('exit', (status, signal) => resolve({status, signal}));
    }).finally(() => (this.hasEnded = true));
  }

  start(onMessage: (message: Message) => void): void {
    const lines = createInterface({input: this.messages}).on('error', ignore);
    lines.on('line', (line) => {
      // A pattern that is wrong fails in the run too, which says why. And a run may die in the middle of a line.
      quietly(() => onMessage(JSON.parse(line) as Message));
      this.messages.write('\n');
    });
    this.messages.write('\n');
  }

  /** For one that has not started. */
  dismiss(): void {
    this.child.kill();
  }

  async stop(): Promise<void> {
    const timer = setTimeout(() => this.lifeline.closed || this.child.kill('SIGTERM'), SIGNAL_AFTER_MS);
    this.lifeline.write('\n');
    await this.ended;
    clearTimeout(timer);
    this.messages.destroy();
  }
}
