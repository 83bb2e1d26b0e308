import {NEWLINE, type StreamName} from '../../core/output/console';

export function markedStreams(marker: string): Record<StreamName, MarkedStream> {
  return {stdout: new MarkedStream(Buffer.from(marker)), stderr: new MarkedStream(Buffer.from(marker))};
}

/** Cuts one stream of a client into the command's own output, its status, and what came before and after. */
export class MarkedStream {
  /** What the client or a login script said, outside the markers. */
  noise = '';
  hasStarted = false;
  status: string | undefined;
  isClosed = false;
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly marker: Buffer) {}

  /** Returns the command's part of these bytes. */
  pass(bytes: Buffer): Buffer {
    let rest = this.held.length > 0 ? Buffer.concat([this.held, bytes]) : bytes;
    const own: Buffer[] = [];
    for (;;) {
      const at = rest.indexOf(this.marker);
      const end = at < 0 ? -1 : rest.indexOf(NEWLINE, at);
      const before = rest.subarray(0, at < 0 ? this.undecidedFrom(rest) : at);
      // What follows the status comes from a daemon.
      if (this.hasStarted && !this.isClosed) own.push(before);
      else this.noise = (this.noise + before.toString()).slice(-4096);
      if (end < 0) {
        this.held = rest.subarray(before.length);
        return own.length === 1 ? own[0]! : Buffer.concat(own);
      }
      if (this.status) this.isClosed = true;
      else if (this.hasStarted) this.status = rest.toString('latin1', at + this.marker.length, end);
      this.hasStarted = true;
      rest = rest.subarray(end + 1);
    }
  }

  /** The marker's first byte is in it only once. */
  private undecidedFrom(bytes: Buffer): number {
    const tail = bytes.subarray(-this.marker.length);
    const start = tail.subarray(Math.max(0, tail.lastIndexOf(this.marker[0]!)));
    return start.equals(this.marker.subarray(0, start.length)) ? bytes.length - start.length : bytes.length;
  }
}
