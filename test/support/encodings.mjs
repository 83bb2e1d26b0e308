// The ways in which editors and Windows save the same text.
const utf16 = (text) => Buffer.from(text, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');

export const SAVED_AS = {
  plain: (text) => Buffer.from(text),
  bom: (text) => Buffer.from(`\uFEFF${text}`),
  crlf: (text) => Buffer.from(crlf(text)),
  utf16le: (text) => utf16(`\uFEFF${crlf(text)}`),
  utf16be: (text) => utf16(`\uFEFF${text}`).swap16(),
  unmarked16le: (text) => utf16(text),
  unmarked16be: (text) => utf16(text).swap16(),
};
