import {show} from '../../../core/errors/options';

export interface Choice<Value = unknown> {
  value: Value;
  label?: string;
  hint?: string;
}

export interface Question {
  kind: 'text' | 'password' | 'confirm' | 'select' | 'multiselect';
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
  const list = choices.length > 0 ? ` [${choices.map(labelOf).join(kind === 'select' ? '/' : ', ')}]` : '';
  return `${message}${list}${fallback === undefined || kind === 'password' ? '' : ` (${String(fallback)})`}`;
}

/** What a typed line means. One that means nothing is an error: the next line answers the next question. */
export function answerFrom(line: string, {kind, message, choices, fallback}: Question): unknown {
  if (line.trim() === '' && fallback !== undefined) return fallback;
  if (kind === 'text' || kind === 'password') return line;
  if (kind === 'confirm' && /^(y|yes|true|n|no|false)$/i.test(line.trim())) return /^[yt]/i.test(line.trim());
  function choiceFor(word: string): Choice {
    const choice = choices.find((each) => labelOf(each) === word || String(each.value) === word);
    if (choice) return choice;
    const labels = choices.map(labelOf).join(', ');
    if (kind === 'multiselect')
      throw new Error(
        `The answer to "${message}" must list some of ${labels}, with commas between, but has ${show(word)}.`,
      );
    throw new Error(
      `The answer to "${message}" must be ${kind === 'confirm' ? 'yes or no' : `one of ${labels}`}, but is ${show(word)}.`,
    );
  }
  if (kind !== 'multiselect') return choiceFor(line.trim()).value;
  const words = line.split(',').map((word) => word.trim());
  const chosen = words.filter(Boolean).map(choiceFor);
  return choices.filter((choice) => chosen.includes(choice)).map(({value}) => value);
}
