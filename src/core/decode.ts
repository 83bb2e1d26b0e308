// Reads text as people save it. Scripts, data files and stdin all come through here.
import {isUtf8} from 'node:buffer';
import {faultAt} from './errors/types';

const FIX = 'Save it as UTF-8.';

/** Gives the text without a byte-order mark, and with LF for CRLF. */
export function decodeText(bytes: Buffer, file: string): string {
  return decode(bytes, file)
    .replace(/^\uFEFF/, '')
    .replaceAll('\r\n', '\n');
}

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32';

/** Without a mark, UTF-16 shows in the zero bytes beside its first ASCII characters. */
export function encodingOf(bytes: Buffer): Encoding {
  const start = bytes.toString('latin1', 0, 4);
  if (/^(\0\0\xfe\xff|\xff\xfe\0\0|[^\0]\0\0\0|\0\0\0[^\0])/.test(start)) return 'utf-32';
  if (/^(\xff\xfe|[^\0]\0[^\0]\0)/.test(start)) return 'utf-16le';
  return /^(\xfe\xff|\0[^\0]\0[^\0])/.test(start) ? 'utf-16be' : 'utf-8';
}

function decode(bytes: Buffer, file: string): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-32') throw faultAt({file, line: 1}, `This is UTF-32 or not text at all. ${FIX}`);
  if (encoding === 'utf-8') {
    if (isUtf8(bytes)) return bytes.toString();
    throw notUtf8(bytes, file);
  }
  const whole = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  const text = (encoding === 'utf-16be' ? whole.swap16() : whole).toString('utf16le');
  if (whole.length === bytes.length && text.isWellFormed()) return text;
  const lines = text.split('\n');
  const line = lines.findIndex((each) => !each.isWellFormed()) + 1 || lines.length;
  throw faultAt({file, line}, `The text is damaged UTF-16. ${FIX}`);
}

export function notUtf8(bytes: Buffer, file: string, firstLine = 1): Error {
  const lines = bytes.toString('latin1').split('\n');
  const line = firstLine + lines.findIndex((text) => !isUtf8(Buffer.from(text, 'latin1')));
  return faultAt({file, line}, `The text is neither UTF-8 nor UTF-16. ${FIX}`);
}
