// The one place that turns an error into text.
import {hintForName} from './habits';
import {framesOf, placeOf, showFrame, showPlace} from '../core/errors/place';
import {sourceOf} from '../core/errors/sources';
import {detailsOf, UsageError, isSuppressing, type Place} from '../core/errors/types';
import {mask} from '../core/output/secrets';
import {oneLine, paint, quoteLines} from '../core/output/style';
import {messageOf} from '../core/errors/message';
import type {Origin} from './origins';
import {plainLines} from './tail';

const HIDDEN_LINES = 20;
const FRAMES = 10;
const WIDTH = 160;
const MOST_NESTED = 4;

type OriginOf = (error: unknown) => Origin | undefined;

export function describeError(error: unknown, originOf?: OriginOf, depth = 0): string {
  const heading = `${paint('red', '✖')} ${quoteLines(headlineOf(error))}`;
  const {hiddenOutput, isBrief} = detailsOf(error);
  if (isBrief || error instanceof UsageError) return `${heading}\n`;
  const place = placeOf(error);
  const frames = framesOf(error).slice(0, FRAMES);
  // Those in it have their own.
  const origin =
    error instanceof AggregateError && error.errors.some((inner) => originOf?.(inner)) ? undefined : originOf?.(error);
  const output = hiddenOutput?.trim() ? hiddenOutput : origin?.buriedOutput;
  const lines = [
    heading,
    ...frames.map((frame) => paint('dim', `    at ${oneLine(showFrame(frame))}`)),
    ...(origin
      ? [`    ${paint('dim', 'in')} ${origin.path.map((name) => paint('bold', oneLine(name))).join(' › ')}`]
      : []),
    ...(place ? codeFrame(place) : []),
    ...(output?.trim() ? outputTail(output) : []),
  ];
  const describeInner = (inner: unknown): string => describeError(inner, originOf, depth + 1);
  return `${lines.join('\n')}\n${depth < MOST_NESTED ? describeCauses(error, describeInner) : ''}`;
}

export function headlineOf(error: unknown): string {
  const missing = error instanceof ReferenceError ? /^(\S+) is not defined$/.exec(error.message)?.[1] : undefined;
  const hint = missing && hintForName(missing);
  return `${messageOf(error)}${hint ? `.${hint}` : ''}`;
}

function describeCauses(error: unknown, describe: (inner: unknown) => string): string {
  if (error instanceof AggregateError) return error.errors.map((inner) => `\n${describe(inner)}`).join('');
  if (isSuppressing(error)) return `\n${describe(error.suppressed)}\nDisposing failed too:\n${describe(error.error)}`;
  const cause = error instanceof Error ? error.cause : undefined;
  return cause === undefined ? '' : `\nCaused by:\n${describe(cause)}`;
}

function codeFrame({file, line, column = 0}: Place): string[] {
  const lines = sourceOf(file)?.replace(/\n$/, '').split('\n');
  if (!lines?.[line - 1]) return [];
  const before = mask(lines[line - 1]!.slice(0, Math.max(0, column - 1)));
  const skipped = before.length > WIDTH - 20 ? before.length - WIDTH / 2 : 0;
  const first = Math.max(1, line - 2);
  const gutter = (mark: string, number: number | string): string =>
    `${paint('red', mark)} ${paint('dim', `${String(number).padStart(String(line + 1).length + 1)} │`)}`;
  const shown = lines.slice(first - 1, line + 1).flatMap((text, offset) => {
    const isFault = first + offset === line;
    const row =
      `${gutter(isFault ? '>' : ' ', first + offset)} ${oneLine(text).slice(skipped, skipped + WIDTH)}`.trimEnd();
    const pointer = `${gutter(' ', '')} ${before.slice(skipped).replace(/[^\t]/g, ' ')}${paint('red', '^')}`;
    return isFault && column > 0 ? [row, pointer] : [row];
  });
  return ['', ...shown];
}

function outputTail(output: string): string[] {
  const lines = plainLines(mask(output), HIDDEN_LINES + 1);
  const title = lines.length > HIDDEN_LINES ? `The last ${HIDDEN_LINES} lines of its output:` : 'Its output:';
  const visible = (line: string): string => oneLine(line).slice(-4 * WIDTH);
  return ['', `  ${title}`, ...lines.slice(-HIDDEN_LINES).map((line) => `  ${paint('dim', '│')} ${visible(line)}`)];
}

export function describeWarning(message: string, place?: Place): string {
  return `${paint('yellow', 'Warning:')} ${place ? `${oneLine(showPlace(place))}: ` : ''}${quoteLines(message)}\n`;
}
