import {STREAMS, type StreamName} from './console';
import {deliver, isDeliveryPlain} from './copies';
import {hasSecrets, Masker} from './secrets';

const MOST_POSTPONED = 1 << 16;

export interface Sink {
  write(stream: StreamName, bytes: Buffer): void;
  /** Passes on whatever was held back. */
  close?(): void;
}

/** Where one writer's output enters. Secrets are masked here, before anything can come between their parts. */
export class Outlet implements Sink {
  private readonly maskers = {stdout: new Masker(), stderr: new Masker()};
  private isClosed = false;
  private postponed = '';

  constructor(private readonly sink: Sink) {}

  write(stream: StreamName, bytes: Buffer): void {
    this.flush();
    this.forward(stream, this.maskers[stream].pass(bytes, this.isClosed));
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

  /** An outlet for a writer whose output interleaves with that of others. */
  branchOff(): Outlet {
    this.flush();
    return new Outlet({write: (stream, bytes) => this.write(stream, bytes)});
  }

  /** Later writes still arrive, but are no longer held back. */
  close(): void {
    this.flush();
    this.isClosed = true;
    if (hasSecrets()) for (const stream of STREAMS) this.forward(stream, this.maskers[stream].flush());
    this.sink.close?.();
  }

  private forward(stream: StreamName, bytes: Buffer): void {
    if (bytes.length > 0) this.sink.write(stream, bytes);
  }
}

/** Those of branches, outermost first. An exit in the middle of a branch must close them. */
export const openOutlets = new Set<Outlet>();

export const rootOutlet = new Outlet({write: deliver});

/** Whether a command may write to the real descriptors instead. */
export function canBypass(outlet: Outlet): boolean {
  return outlet === rootOutlet && !hasSecrets() && isDeliveryPlain();
}
