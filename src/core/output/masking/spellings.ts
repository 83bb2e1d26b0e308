// The texts that give a secret away.
import {inspect} from 'node:util';
import {bytesOf, UNESCAPED} from './views';

/** A shorter part of a secret, such as the line `}`, would mask unrelated text. It is still masked within the whole. */
const SHORTEST_PART = 4;

/** As shells, JSON, `console.log` and URLs quote it. */
function quotings(text: string): string[] {
  const inShell = [text, text.replaceAll("'", "'\\''"), text.replace(/["$`\\]/g, '\\$&')];
  const inspected = (value: string): string =>
    inspect(value, {breakLength: Infinity, maxStringLength: null}).slice(1, -1);
  return [
    ...inShell.flatMap((quoted) => [quoted, JSON.stringify(quoted).slice(1, -1), inspected(quoted)]),
    // Beside every kind of quote, `inspect` escapes the single ones.
    inspected(`'"\`${text}`).slice(4),
    text.replace(/[^\w%+=:@./\-\n\u0080-\uffff]/g, '\\$&'),
    encodeURIComponent(text.toWellFormed()),
    new URLSearchParams({'': text}).toString().slice(1),
  ];
}

/** At each of the three offsets: the characters that depend on it alone, and those it gives at the end of the data. */
function inBase64(bytes: Buffer): string[] {
  const standard = [0, 1, 2].flatMap((offset) => {
    const encoded = Buffer.concat([Buffer.alloc(offset), bytes]).toString('base64');
    const start = Math.ceil((offset * 4) / 3);
    const core = encoded.slice(start, Math.floor(((offset + bytes.length) * 4) / 3));
    return core.length < SHORTEST_PART ? [] : [core, encoded.slice(start)];
  });
  return [...standard, ...standard.map((text) => text.replaceAll('+', '-').replaceAll('/', '_'))];
}

/** As bytes held in latin1. */
export function spellingsOf(secret: string | Buffer): Set<string> {
  const whole = String(secret).trim();
  const lines = whole.split(/\r?\n/).map((line) => line.trim());
  const parts = new Set([whole, ...lines.filter((line) => line.length >= SHORTEST_PART)]);
  const quoted = [...new Set([...parts].flatMap(quotings))].map(bytesOf);
  const unescaped = quoted.map(UNESCAPED.decode).filter((text) => text.length >= SHORTEST_PART);
  const encoded = [whole, secret].flatMap((data) => inBase64(Buffer.from(data)));
  return new Set([...quoted, ...unescaped, ...encoded].filter((text) => text !== ''));
}
