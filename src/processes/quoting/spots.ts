// Reads a command as the shell will, to learn what surrounds each value. When in doubt, it refuses.

/** Stands for a value. A command cannot hold this character itself. */
export const HOLE = '\0';

export interface Spot {
  quote: '' | "'" | '"';
  /** Where this is, if no quoting keeps a value from being run there. */
  danger?: string;
  /** The word is an assignment or the target of a redirection, so a second word would mean something else. */
  takesOneWord: boolean;
}

const BREAKS_WORD = /[ \t\n;&|<>()]/;
const SUBSCRIPT = /^(\w+\[|\[(?!\[? ))[^\n]*?\]\+?=/;

export function findSpots(text: string): Spot[] {
  const reader = new Reader(text);
  reader.commands();
  return reader.spots;
}

class Reader {
  readonly spots: Spot[] = [];
  private at = 0;
  private danger: string | undefined;
  /** Shells disagree about what has been read, so nothing after it is certain. */
  private doubt: string | undefined;
  private takesOneWord = false;
  private doubleQuotes = 0;
  private heredocs: Array<{end: string; stripsTabs: boolean; isLiteral: boolean}> = [];

  constructor(private readonly text: string) {}

  /** Reads to the end, or past the `)` of a substitution. */
  commands(isNested = false): void {
    const outer = this.takesOneWord;
    for (let depth = 0; !this.isOver();) {
      if (this.take('\n')) this.heredocBodies();
      else if (this.take('#')) this.within('in a comment', () => this.verbatim(this.lineEnd()));
      else if (this.take('((')) this.arithmetic('(', ')', 2);
      else if (this.take('(')) depth++;
      else if (this.take(')')) {
        if (depth-- === 0 && isNested) break;
      } else if (this.take('<<<')) this.word(true);
      else if (this.take('<<')) this.heredocStart();
      else if (this.take('>&') || this.take('<&')) this.within('after >&', () => this.word(true));
      else if (this.take('>') || this.take('<')) this.word(true);
      else if (this.take('\\\n')) continue;
      else if (BREAKS_WORD.test(this.text[this.at]!)) this.at++;
      else if (this.word(false) === 'case' && isNested && (this.doubleQuotes > 0 || this.danger)) {
        this.doubt = 'after a case inside "$(…)"';
      }
    }
    this.takesOneWord = outer;
  }

  private word(isTarget: boolean): string {
    while (this.take(' ') || this.take('\t') || this.take('\\\n'));
    const start = this.at;
    const rest = this.text.slice(start, this.lineEnd());
    this.takesOneWord = isTarget || /^\w+(\[.*\])?\+?=/.test(rest);
    if (SUBSCRIPT.test(rest)) {
      this.at += rest.indexOf('[') + 1;
      this.arithmetic('[', ']', 1);
    }
    while (!this.isOver() && !BREAKS_WORD.test(this.text[this.at]!)) this.part('');
    return this.text.slice(start, this.at);
  }

  /** Reads one character, or all that it opens. */
  private part(quote: '' | '"'): void {
    const character = this.text[this.at++];
    if (character === HOLE) this.spot(quote);
    else if (character === '\\') this.escaped();
    else if (character === '$') this.expansion(quote);
    else if (character === '`') this.escapedUntil('`', 'between backticks');
    else if (character === "'" && quote === '') this.singleQuotes();
    else if (character === '"') this.inDoubleQuotes();
  }

  private escaped(): void {
    const splitsOperator = this.text[this.at] === '\n' && /[$<(]/.test(this.text[this.at - 2] ?? '');
    if (splitsOperator) this.doubt = 'after an operator that is split over two lines';
    this.within('right after a backslash', () => this.verbatim(this.at + 1));
  }

  private expansion(quote: '' | '"'): void {
    if (this.text[this.at] === HOLE) this.within('right after a $', () => this.verbatim(this.at + 1));
    else if (this.take('$')) return;
    else if (this.take('((')) this.arithmetic('(', ')', 2);
    else if (this.take('[')) this.arithmetic('[', ']', 1);
    else if (this.take('(')) this.commands(true);
    else if (this.take('{')) this.parameter(quote);
    else if (quote === '' && this.take("'")) {
      const start = this.at;
      this.escapedUntil("'", "inside $'…'");
      if (this.text.slice(start, this.at - 1).includes("'")) this.doubt = "after a $'…' that holds a quote";
    }
  }

  private parameter(quote: '' | '"'): void {
    this.within('inside ${…}', () => {
      while (!this.isOver() && !this.take('}')) {
        if (quote === '"' && this.text[this.at] === "'") this.doubt = 'after a single quote inside "${…}"';
        this.part(quote);
      }
    });
  }

  private arithmetic(open: string, close: string, opened: number): void {
    this.within('in arithmetic', () => {
      for (let depth = opened; depth > 0 && !this.isOver();) {
        if (this.take(open)) depth++;
        else if (this.take(close)) depth--;
        else this.part('');
      }
    });
  }

  private singleQuotes(): void {
    const end = this.text.indexOf("'", this.at);
    this.verbatim(end < 0 ? this.text.length : end, "'");
    this.at++;
  }

  private inDoubleQuotes(): void {
    this.doubleQuotes++;
    while (!this.isOver() && !this.take('"')) this.part('"');
    this.doubleQuotes--;
  }

  private escapedUntil(close: string, danger: string): void {
    this.within(danger, () => {
      while (!this.isOver() && !this.take(close)) this.verbatim(this.at + (this.text[this.at] === '\\' ? 2 : 1));
    });
  }

  private heredocStart(): void {
    const stripsTabs = this.take('-');
    this.within('in a here-document', () => {
      const word = this.word(true);
      if (/[$`\0]|\\\n|\\['"\\]|"[^"]*['\\]|'[^']*["\\]/.test(word)) this.doubt = 'after an unusual here-document';
      this.heredocs.push({end: word.replace(/['"\\]/g, ''), stripsTabs, isLiteral: /['"\\]/.test(word)});
    });
  }

  private heredocBodies(): void {
    for (const {end, stripsTabs, isLiteral} of this.heredocs.splice(0)) {
      for (let line = ''; !this.isOver();) {
        line += this.text.slice(this.at, this.lineEnd());
        this.within('in a here-document', () => this.verbatim(this.lineEnd() + 1));
        const continues = !isLiteral && /(^|[^\\])(\\\\)*\\$/.test(line);
        if (!continues && (stripsTabs ? line.replace(/^\t+/, '') : line) === end) break;
        line = continues ? line.slice(0, -1) : '';
      }
    }
  }

  private verbatim(end: number, quote: Spot['quote'] = ''): void {
    for (; this.at < end; this.at++) if (this.text[this.at] === HOLE) this.spot(quote);
  }

  private spot(quote: Spot['quote']): void {
    this.spots.push({quote, danger: this.danger ?? this.doubt, takesOneWord: this.takesOneWord});
  }

  private within(danger: string, read: () => void): void {
    const outer = this.danger;
    this.danger ??= danger;
    read();
    this.danger = outer;
  }

  private take(expected: string): boolean {
    if (!this.text.startsWith(expected, this.at)) return false;
    this.at += expected.length;
    return true;
  }

  private lineEnd(): number {
    const end = this.text.indexOf('\n', this.at);
    return end < 0 ? this.text.length : end;
  }

  private isOver(): boolean {
    return this.at >= this.text.length;
  }
}
