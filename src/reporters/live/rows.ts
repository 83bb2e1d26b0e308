// Lays out what is running as rows. It reads no clock and writes nothing.
import {mask} from '../../core/output/secrets';
import {labelStyle, oneLine, paint, showDuration, type Style} from '../../core/output/style';
import {cutTo, padTo, widthOf} from '../../core/output/width';
import {plainLines} from '../tail';
import type {Activity, Running} from './running';

export interface Frame {
  time: number;
  /** No row is wider. */
  columns: number;
  mostRows: number;
}

interface Row {
  activity: Activity;
  depth: number;
  style?: Style;
}

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
export const FRAME_MS = 100;
const TIME_WIDTH = 7;
const BAR_WIDTH = 20;

export function rowsOf(running: Running, {time, columns, mostRows}: Frame): string[] {
  const all = inOrder(running);
  const rows = all.length > mostRows ? all.slice(0, Math.max(1, mostRows - 1)) : all;
  const names = rows.map(({activity, depth}) => '  '.repeat(depth) + asText(activity.span.name));
  const details = rows.map(({activity}) => detailOf(activity));
  const room = columns - 2 - (columns > 20 ? TIME_WIDTH : 0);
  const forNames = details.some(Boolean) ? Math.min(room, Math.max(16, Math.floor(room * 0.4))) : room;
  const width = Math.min(forNames, Math.max(...names.map(widthOf)));
  const spinner = paint('cyan', SPINNER[Math.floor(time / FRAME_MS) % SPINNER.length]!);
  const lines = rows.map(({activity, style = 'bold'}, index) => {
    const wanted = activity.span.kind === 'transfer' ? withoutMiddle(width, names[index]!) : names[index]!;
    const name = paint(style, padTo(width, cutTo(width, wanted)));
    const duration = columns > 20 ? ` ${timeOf(time - activity.span.began).padStart(TIME_WIDTH - 1)}` : '';
    const detail = room - width > 5 && details[index] ? `  ${cutTo(room - width - 2, details[index])}` : '';
    return `${spinner} ${name}${paint('dim', duration + detail)}`;
  });
  const more = paint('dim', cutTo(columns, `  … and ${all.length - rows.length} more`));
  return all.length > rows.length && mostRows > 1 ? [...lines, more] : lines;
}

/** Each is followed by those in it. A branch without a name has a row only for work that no other row shows. */
function inOrder(running: Running): Row[] {
  const inner = new Map<Activity | undefined, Activity[]>();
  for (const activity of running.activities.values()) {
    const outer = running.round(activity.span.parent);
    if (!inner.get(outer)?.push(activity)) inner.set(outer, [activity]);
  }
  const rowsIn = (outer: Activity | undefined, depth: number, outerStyle?: Style): Row[] =>
    (inner.get(outer) ?? []).flatMap((activity) => {
      const {position, isUnnamed} = activity.span;
      const style = position === undefined ? outerStyle : labelStyle(position);
      if (!isUnnamed) return [{activity, depth, style}, ...rowsIn(activity, depth + 1)];
      if (inner.has(activity)) return rowsIn(activity, depth, style);
      return activity.command || activity.output ? [{activity, depth, style}] : [];
    });
  return rowsIn(undefined, 0);
}

/** The name of a transfer starts with what it does, and ends in the file. */
function withoutMiddle(width: number, name: string): string {
  const [start] = /^ *\S* ?/.exec(name)!;
  const characters = [...name];
  const room = width - start.length - 1;
  return characters.length <= width || room < 4 ? name : `${start}…${characters.slice(-room).join('')}`;
}

function detailOf({command, attempt, output, progress}: Activity): string {
  const latest = output && plainLines(output.read(), 1)[0]?.trim();
  const work = progress ? progressOf(progress) : latest || (command ? outlineOf(command.name) : '');
  const again = attempt && !/^attempt 1\b/.test(attempt.name) ? attempt.name : '';
  return [again, asText(work)].filter(Boolean).join(' · ');
}

/** The program and its first plain words. Options and quoted text are long, and may be private. */
function outlineOf(command: string): string {
  const [words = ''] = /^[\w./@][\w./@:-]*( [\w.][\w./:-]*(?=[\s;]|$)){0,3}/.exec(mask(command)) ?? [];
  return words && `$ ${words}${words === command ? '' : ' …'}`;
}

function progressOf({done, total}: NonNullable<Activity['progress']>): string {
  if (!total) return sizeOf(done);
  const share = Math.min(1, done / total);
  const bar = '━'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '─');
  return `${String(Math.floor(share * 100)).padStart(3)}% ${bar} ${sizeOf(done)} of ${sizeOf(total)}`;
}

function sizeOf(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power > 0 ? 1 : 0)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

function timeOf(milliseconds: number): string {
  if (milliseconds < 59_900) return `${(milliseconds / 1000).toFixed(1)}s`;
  return showDuration(milliseconds).replace(' ', '');
}

const asText = (text: string): string => oneLine(text).replaceAll('\t', ' ').slice(0, 1000);
