// The references to variables in a value of a .env file.

export interface Expanding {
  lookUp(name: string): string | undefined;
  /** `name` is left out where it may be the rest of a password, as in `pa$word`. */
  isUnset(name: string | undefined): void;
  fault(reason: string): Error;
}

const REFERENCE = /\\\$|\$([a-z_]\w*)|\$\{(?:([a-z_]\w*)(\}|:?[-+?]))?|\}|$/gi;
const DEEPEST = 100;

/** Fills in `$NAME`, `${NAME}` and `${NAME:-default}` with its relatives, as a shell does. */
export function expand(text: string, {lookUp, isUnset, fault}: Expanding): string {
  let at = 0;
  const malformed = (): Error => fault('expected ${NAME} or ${NAME:-default}. For a plain dollar sign, write \\$.');

  /** Up to the end, or to the brace that closes this depth. A part that is not used may name anything. */
  function part(depth: number, isUsed: boolean): string {
    for (let result = ''; ;) {
      REFERENCE.lastIndex = at;
      const {0: token, 1: bare, 2: braced, 3: operator = '}', index} = REFERENCE.exec(text)!;
      result += text.slice(at, index);
      at = index + token.length;
      if (token === (depth === 0 ? '' : '}')) return result;
      if (token === '' || token === '${' || depth > DEEPEST) throw malformed();
      const name = bare ?? braced;
      const value = name && lookUp(name);
      if (name === undefined) result += token.at(-1);
      else if (operator === '}') {
        if (value === undefined && isUsed) isUnset(braced);
        result += value ?? '';
      } else {
        const isSet = operator.startsWith(':') ? Boolean(value) : value !== undefined;
        const takesWord = isSet === operator.endsWith('+');
        const word = part(depth + 1, isUsed && takesWord);
        if (operator.endsWith('?') && takesWord && isUsed) throw fault(`${name} is not set. ${word}`.trim());
        result += takesWord ? word : isSet ? value : '';
      }
    }
  }

  return part(0, true);
}
