import {check, rule} from './errors/options';

/** Milliseconds, or text such as `'500ms'`, `'30s'`, `'2m'` or `'1h'`. */
export type Duration = number | `${number}${'ms' | 's' | 'm' | 'h'}` | (string & {});

const UNITS: Record<string, number> = {ms: 1, s: 1000, m: 60_000, h: 3_600_000};

function parse(duration: unknown): number {
  if (typeof duration !== 'string') return typeof duration === 'number' ? duration : NaN;
  const [, amount, unit = ''] = /^(\d*\.?\d+) ?(ms|s|m|h)$/.exec(duration) ?? [];
  return Number(amount) * UNITS[unit]!;
}

export const DURATION = rule(
  "milliseconds, or text such as '500ms', '30s', '2m' or '1h'",
  (value) => parse(value) >= 0,
);

export function millisecondsOf(duration: unknown, owner = 'The'): number {
  check(`${owner} duration`, duration, DURATION);
  return parse(duration);
}
