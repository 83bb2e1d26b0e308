import {settings} from '../run';
import {STREAMS, type StreamName} from './console';
import {deliver, isDeliveryPlain} from './copies';
import {hasSecrets, Masker} from './secrets';
import {groups, IS_GITHUB, WorkflowCommands, type Groups} from './workflow-commands';

const MOST_POSTPONED = 1 << 16;

export interface Sink {
  write(stream: StreamName, bytes: Buffer): void;
  /** Passes on whatever was held back. */
  close?(): void;
  /** Passes on the unfinished line that it holds, all the way to the console, and stays open. */
  catchUp?(): void;
}

/** Where one writer's output enters. Secrets are masked here, before anything can come between their parts. */
export class Outlet implements Sink {
  private readonly maskers = {stdout: new Masker(), stderr: new Masker()};
  private isClosed = false;
  private postponed = '';

  private readonly commands: Record<StreamName, WorkflowCommands> | undefined;

  constructor(
    private readonly sink: Sink,
    groups?: Groups,
  ) {
    const commandsOn = (stream: StreamName): WorkflowCommands =>
      new WorkflowCommands(stream, (bytes) => this.mask(stream, bytes), groups);
    if (IS_GITHUB) this.commands = {stdout: commandsOn('stdout'), stderr: commandsOn('stderr')};
  }

  write(stream: StreamName, bytes: Buffer): void {
    this.flush();
    if (this.commands) this.commands[stream].write(bytes, this.isClosed);
    else this.mask(stream, bytes);
  }

  /** Gathers many short writes to stdout into one. Any other output sends them first. */
  postpone(text: string): void {
    this.postponed += text;
    if (this.postponed.length > MOST_POSTPONED) this.flush();
  }

  flush(): void {
    if (this.postponed === '') return;
    const bytes = Buffer.from(this.postponed);
    this.postponed = '';
    this.write('stdout', bytes);
  }

  catchUp(): void {
    this.flush();
    this.flushMaskers();
    this.sink.catchUp?.();
  }

  /** Later writes still arrive, but are no longer held back. */
  close(): void {
    this.flush();
    for (const stream of STREAMS) this.commands?.[stream].write(Buffer.alloc(0), true);
    this.isClosed = true;
    this.flushMaskers();
    this.sink.close?.();
  }

  private flushMaskers(): void {
    if (hasSecrets()) for (const stream of STREAMS) this.forward(stream, this.maskers[stream].flush());
  }

  private mask(stream: StreamName, bytes: Buffer): void {
    this.forward(stream, this.maskers[stream].pass(bytes, this.isClosed));
  }

  private forward(stream: StreamName, bytes: Buffer): void {
    if (bytes.length > 0) this.sink.write(stream, bytes);
  }
}

/** Those of branches, outermost first. An exit in the middle of a branch must close them. */
export const openOutlets = new Set<Outlet>();

export const rootOutlet = new Outlet({write: deliver}, groups);

/** Whether a command may write to the real descriptors instead. */
export function canBypass(outlet: Outlet): boolean {
  return outlet === rootOutlet && !settings.quiet && !hasSecrets() && isDeliveryPlain();
}
