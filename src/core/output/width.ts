// How many columns of a terminal a text takes. The text holds no control characters.
type Library = typeof import('fast-string-width', {with: {'resolution-mode': 'import'}});

/** Latin letters, punctuation, and the runner's own signs. */
const NARROW = /^[ -\u02ff…›·━─]*$/;

export function widthOf(text: string): number {
  return NARROW.test(text) ? text.length : (require('fast-string-width') as Library).default(text);
}

export function padTo(width: number, text: string): string {
  return text + ' '.repeat(Math.max(0, width - widthOf(text)));
}

export function cutTo(width: number, text: string): string {
  if (widthOf(text) <= width) return text;
  if (width < 1) return '';
  if (NARROW.test(text)) return `${text.slice(0, width - 1)}…`;
  let [kept, room] = ['', width - 1];
  for (const {segment} of new Intl.Segmenter().segment(text)) {
    if ((room -= widthOf(segment)) < 0) break;
    kept += segment;
  }
  return `${kept}…`;
}
