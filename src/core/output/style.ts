// How the runner's own words look.
import {isTerminal, type StreamName} from './console';
import {mask} from './secrets';

const CODES = {bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36};

export type Style = keyof typeof CODES;

const LABEL_STYLES: Style[] = ['cyan', 'magenta', 'blue', 'yellow', 'green'];

export function labelStyle(position: number): Style {
  return LABEL_STYLES[position % LABEL_STYLES.length]!;
}

export function isStyledTerminal(stream: StreamName): boolean {
  return process.env.TERM !== 'dumb' && isTerminal(stream);
}

export function hasColour(stream: StreamName): boolean {
  const {NO_COLOR, FORCE_COLOR} = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' && FORCE_COLOR !== 'false' : isStyledTerminal(stream);
}

export function paint(style: Style, text: string, stream: StreamName = 'stderr'): string {
  return hasColour(stream) ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}

/** The user's text on one line, where neither a terminal nor a CI service can take it for an instruction. */
export function oneLine(text: string): string {
  const escape = (character: string): string =>
    character < ' ' ? JSON.stringify(character).slice(1, -1) : `\\u00${character.charCodeAt(0).toString(16)}`;
  // eslint-disable-next-line no-control-regex
  const line = mask(text).replace(/[\0-\x08\n-\x1f\x7f-\x9f]/g, escape);
  // GitHub Actions obeys this older form anywhere in a line.
  return process.env.GITHUB_ACTIONS ? line.replaceAll('##[', '## [') : line;
}

/** The user's text of several lines. Those after the first stand behind a bar, for the same reason. */
export function quoteLines(text: string): string {
  return mask(text)
    .split(/\r?\n/)
    .map(oneLine)
    .join(`\n  ${paint('dim', '│')} `);
}

export function showDuration(milliseconds: number): string {
  if (milliseconds < 999.5) return `${Math.round(milliseconds)}ms`;
  if (milliseconds < 59_950) return `${Number((milliseconds / 1000).toFixed(1))}s`;
  const seconds = Math.round(milliseconds / 1000);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return hours > 0 ? `${hours}h ${minutes}m` : `${minutes}m ${seconds % 60}s`;
}
