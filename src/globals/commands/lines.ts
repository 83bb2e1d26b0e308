import {StringDecoder} from 'node:string_decoder';

export function linesOf(text: string): string[] {
  return text === '' ? [] : text.replace(/\r?\n$/, '').split(/\r?\n/);
}

export function withoutFinalNewlines(text: string): string {
  let end = text.length;
  while (text[end - 1] === '\n') end -= text[end - 2] === '\r' ? 2 : 1;
  return text.slice(0, end);
}

/** Cuts a stream of bytes into lines. */
export class LineSplitter {
  private readonly decoder = new StringDecoder();
  /** The line that has begun. */
  rest = '';

  push(bytes: Buffer): string[] {
    const text = this.decoder.write(bytes);
    const end = text.lastIndexOf('\n') + 1;
    const whole = end > 0 ? this.rest + text.slice(0, end) : '';
    this.rest = end > 0 ? text.slice(end) : this.rest + text;
    return linesOf(whole);
  }

  end(): string[] {
    return linesOf(this.rest + this.decoder.end());
  }
}
