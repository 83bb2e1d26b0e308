import {show} from '../../../core/errors/options';

export interface Choice<Value = unknown> {
  value: Value;
  label?: string;
  hint?: string;
}

export interface Question {
  kind: 'text' | 'password' | 'confirm' | 'select';
  message: string;
  choices: Choice[];
  fallback: unknown;
}

export function labelOf({label, value}: Choice): string {
  return label ?? String(value);
}

/** The question as one plain line. */
export function promptOf({kind, message, choices, fallback}: Question): string {
  if (kind === 'confirm') return `${message} [${fallback === true ? 'Y' : 'y'}/${fallback === false ? 'N' : 'n'}]`;
  const list = kind === 'select' ? ` [${choices.map(labelOf).join('/')}]` : '';
  return `${message}${list}${fallback === undefined || kind === 'password' ? '' : ` (${String(fallback)})`}`;
}

/** What a typed line means. One that means nothing is an error: the next line answers the next question. */
export function answerFrom(line: string, {kind, message, choices, fallback}: Question): unknown {
  if (line.trim() === '' && fallback !== undefined) return fallback;
  if (kind === 'text' || kind === 'password') return line;
  const word = line.trim();
  if (kind === 'confirm' && /^(y|yes|true|n|no|false)$/i.test(word)) return /^[yt]/i.test(word);
  const choice = choices.find((each) => labelOf(each) === word || String(each.value) === word);
  if (choice) return choice.value;
  const allowed = kind === 'confirm' ? 'yes or no' : `one of ${choices.map(labelOf).join(', ')}`;
  throw new Error(`The answer to "${message}" must be ${allowed}, but is ${show(word)}.`);
}
