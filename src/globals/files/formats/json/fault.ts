const SPACE = /[ \t\r\n]*/y;
const SPACE_OR_COMMENT = /[ \t\r\n]+|\/\/.*|\/\*[^]*?\*\//y;
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
// eslint-disable-next-line no-control-regex
const STRING_PART = /[^"\\\0-\x1f]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/y;

export interface JsonFault {
  offset: number;
  reason: string;
}

/** Finds where text that `JSON.parse` has refused goes wrong. It does not recurse, so any depth will do. */
export function firstFaultIn(text: string, hasComments: boolean): JsonFault {
  const closers: string[] = [];
  let offset = 0;

  function skip(pattern: RegExp): boolean {
    pattern.lastIndex = offset;
    if (!pattern.test(text)) return false;
    offset = pattern.lastIndex;
    return true;
  }

  function skipSpace(): void {
    if (hasComments) while (skip(SPACE_OR_COMMENT));
    else skip(SPACE);
  }

  function take(character: string): boolean {
    skipSpace();
    return text[offset] === character && ++offset > 0;
  }

  function takeCloser(): boolean {
    const before = offset;
    if (hasComments) take(',');
    if (take(closers.at(-1)!)) return true;
    offset = before;
    return false;
  }

  function finishString(): boolean {
    while (skip(STRING_PART));
    return text[offset] === '"' && ++offset > 0;
  }

  function expected(what: string): JsonFault {
    const found = offset < text.length ? JSON.stringify(text[offset]) : 'the end of the text';
    return {
      offset: offset < text.length ? offset : text.trimEnd().length,
      reason: `expected ${what}, but found ${found}`,
    };
  }

  for (;;) {
    if (closers.at(-1) === '}') {
      if (!take('"')) return expected('a name in double quotes');
      if (!finishString()) return expected('a closing quote');
      if (!take(':')) return expected('":"');
    }
    const closer = take('{') ? '}' : take('[') ? ']' : undefined;
    if (closer && !take(closer)) {
      closers.push(closer);
      continue;
    }
    if (!closer && take('"')) {
      if (!finishString()) return expected('a closing quote');
    } else if (!closer && !skip(SCALAR)) {
      return expected('a value');
    }
    while (closers.length > 0 && takeCloser()) closers.pop();
    skipSpace();
    if (closers.length === 0) return expected('nothing more');
    if (!take(',')) return expected(`"," or "${closers.at(-1)}"`);
  }
}
