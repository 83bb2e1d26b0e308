// Reads a command as the shell will, to learn what surrounds each value. When in doubt, it refuses.
import {isPlainWord} from './words';

/** Stands for a value. A command cannot hold this character itself. */
export const HOLE = '\0';

export interface Spot {
  quote: '' | "'" | '"';
  /** Where this is, if no quoting keeps a value from being run there. */
  danger?: string;
  /** The word is an assignment or the target of a redirection, so a second word would mean something else. */
  takesOneWord: boolean;
  /** It is in a `$(…)` that is itself in double quotes. */
  isInQuotedCommand: boolean;
}

/** Where the lines of a here-document are, with its end marker if it has one. */
export interface HeredocBody {
  from: number;
  to: number;
  end: string;
  isEnded: boolean;
}

/** What stands between a pair of parentheses. */
interface Group {
  kind: 'commands' | 'substitution' | 'array' | 'pattern';
  outer?: Group;
}

interface Heredoc {
  end: string;
  stripsTabs: boolean;
  isLiteral: boolean;
  group: Group;
}

export const IN_ARITHMETIC = 'in arithmetic or a subscript';
export const AFTER_DUPLICATION = 'after >&';
const UNUSUAL_HEREDOC = 'after an unusual here-document';
const BREAKS_WORD = /[ \t\n;&|<>()]/;

const TAKES_VARIABLES = /^(declare|typeset|local|export|readonly|unset|let|read|printf|test|eval|command|builtin|\d+)$/;

function takesPlainArguments(command: string): boolean {
  return isPlainWord(command) && !TAKES_VARIABLES.test(command);
}

export function findSpots(text: string): Spot[] {
  const reader = new Reader(text);
  reader.commands();
  return reader.spots;
}

export function findHeredocs(text: string): HeredocBody[] {
  const reader = new Reader(text);
  reader.commands();
  return reader.bodies;
}

class Reader {
  readonly spots: Spot[] = [];
  readonly bodies: HeredocBody[] = [];
  private at = 0;
  private danger: string | undefined;
  /** Shells disagree about what has been read, so nothing after it is certain. */
  private doubt: string | undefined;
  private takesOneWord = false;
  private doubleQuotes = 0;
  private isInTest = false;
  private group: Group = {kind: 'commands'};
  private readonly heredocs: Heredoc[] = [];

  constructor(private readonly text: string) {}

  /** Reads to the end, or past the `)` of a substitution. */
  commands(): void {
    const own = this.group;
    const words: string[] = [];
    while (!this.isOver()) {
      if (/[;&|()]/.test(this.text[this.at]!) || (this.isAt('\n') && words.at(-2) !== 'case')) words.length = 0;
      // After this syntax error bash goes on at the next line, which may be inside a value.
      if (this.group.kind === 'array' && /^([;&|(]|[<>][^(])/.test(this.text.slice(this.at, this.at + 2)))
        this.doubt = 'after an operator inside the (…) of an array';
      if (this.take('\n')) this.heredocBodies();
      else if (this.take('#')) this.comment();
      else if (this.take('((')) this.arithmetic();
      else if (this.take('(')) this.group = {kind: this.kindOfGroup(), outer: this.group};
      else if (this.take(')')) {
        if (this.group !== own) this.group = this.group.outer!;
        else if (own.outer) break;
      } else if (this.take('<(') || this.take('>(')) this.substitution();
      else if (this.take('<<<')) this.word(true);
      else if (this.take('<<')) this.heredocStart();
      else if (this.take('>&') || this.take('<&')) this.within(AFTER_DUPLICATION, () => this.word(true));
      else if (this.take('>|') || this.take('>') || this.take('<')) this.word(true);
      else if (this.isAt('\\\n')) this.part('');
      else if (BREAKS_WORD.test(this.text[this.at]!)) this.at++;
      else {
        const word = this.word(false, words.length > 0 && takesPlainArguments(words[0]!));
        if (word === '[[' || word === ']]') this.isInTest = word === '[[';
        // The `)` of a pattern will pass for the end of the substitution, which matters only if that has a surround.
        const isSurrounded = this.doubleQuotes > 0 || this.danger || this.heredocs.length > 0;
        if (word === 'in' && words.at(-2) === 'case' && isSurrounded) this.doubt = 'after a case inside "$(…)"';
        words.push(word);
      }
    }
  }

  private kindOfGroup(): Group['kind'] {
    const before = this.text[this.at - 2] ?? '';
    if (this.isInPattern() || /[?*+@!]/.test(before)) return 'pattern';
    return before === '=' ? 'array' : 'commands';
  }

  /** In a regular expression or an extended glob, `#` and `<<` are plain characters. */
  private isInPattern(): boolean {
    return this.isInTest || this.group.kind === 'pattern';
  }

  private substitution(): void {
    const {takesOneWord, isInTest, group} = this;
    this.group = {kind: 'substitution', outer: group};
    this.commands();
    Object.assign(this, {takesOneWord, isInTest, group});
  }

  private comment(): void {
    const mayBeText = this.isInPattern() || this.text[this.at - 2] === ')';
    this.within('in a comment', () => this.verbatim(this.lineEnd()));
    if (mayBeText) this.doubt = 'after a # that may not start a comment';
  }

  private word(isTarget: boolean, isPlainArgument = false): string {
    while (this.take(' ') || this.take('\t') || this.isAt('\\\n')) if (this.isAt('\\\n')) this.part('');
    const start = this.at;
    const rest = this.text.slice(start, this.lineEnd());
    this.takesOneWord = isTarget || /^\w+(\[.*\])?\+?=/.test(rest);
    // Bash evaluates the subscript of an assignment, whatever its quoting.
    const isElement = (isPlainArgument ? /^\{\w+\[/ : /^\{?[a-z_]\w*\[/i).test(rest);
    if (isElement || (this.group.kind === 'array' && rest.startsWith('['))) {
      this.at += rest.indexOf('[') + 1;
      this.subscript();
    }
    while (!this.isOver() && !BREAKS_WORD.test(this.text[this.at]!)) this.part('');
    return this.text.slice(start, this.at).replaceAll('\\\n', '');
  }

  /** Reads one character, or all that it opens. */
  private part(quote: '' | '"'): void {
    const character = this.text[this.at++];
    if (character === HOLE) this.spot(quote);
    else if (character === '\\') this.escaped(quote);
    else if (character === '$') this.expansion(quote);
    else if (character === '`') this.escapedUntil('`', 'between backticks');
    else if (character === "'" && quote === '') this.singleQuotes();
    else if (character === '"') this.inDoubleQuotes();
  }

  private escaped(quote: '' | '"'): void {
    const splits = quote ? /^\$\\\n/ : /^[^ \t\n;&|]\\\n[^ \t\n]/;
    if (this.at > 1 && splits.test(this.text.slice(this.at - 2, this.at + 2)))
      this.doubt = 'after a word that is split over two lines';
    this.within('right after a backslash', () => this.verbatim(this.at + 1));
  }

  private expansion(quote: '' | '"'): void {
    if (this.text[this.at] === HOLE) this.within('right after a $', () => this.verbatim(this.at + 1));
    else if (this.take('$')) return;
    else if (this.take('((')) this.arithmetic();
    else if (this.take('[')) this.subscript();
    else if (this.take('(')) this.substitution();
    else if (this.take('{')) this.parameter(quote);
    else if (quote === '' && this.take("'")) {
      const start = this.at;
      this.escapedUntil("'", "inside $'…'");
      if (this.text.slice(start, this.at - 1).includes("'")) this.doubt = "after a $'…' that holds a quote";
    }
  }

  private parameter(quote: '' | '"'): void {
    const start = this.at;
    this.within('inside ${…}', () => {
      while (!this.isOver() && !this.take('}')) {
        if (quote === '"' && this.text[this.at] === "'") this.doubt = 'after a single quote inside "${…}"';
        if (this.take('<(') || this.take('>(')) this.doubt = 'after a <(…) inside ${…}';
        else this.part(quote);
      }
    });
    const inside = this.text.slice(start, this.at);
    if (/^[#!]?\w+\[/.test(inside) && inside.split('[').length > inside.split(']').length)
      this.doubt = 'after a subscript that is not closed';
    if (/^[^}]?\w*:\}$|^\}$/.test(inside)) this.doubt = 'after a ${…} that is not complete';
  }

  private arithmetic(): void {
    const start = this.at - 2;
    this.balanced('(', ')', /^[\s;&|<>()]#/);
    const isClosed = this.take(')');
    // Dash heeds no quotes here, and takes a (( without its $ for two subshells.
    const inside = this.text.slice(start, this.at);
    const mayHoldHeredoc = this.text[start - 1] !== '$' && inside.includes('<<');
    const mayBeArray = this.text[start - 1] === '=';
    if (!isClosed || mayHoldHeredoc || mayBeArray || inside.split('(').length !== inside.split(')').length)
      this.doubt = 'after a (( that may not start arithmetic';
  }

  private subscript(): void {
    this.balanced('[', ']', /^[^][#<>()\n]/);
  }

  /** A shell may not take this for arithmetic. `telling` finds the characters, each after another, that would matter. */
  private balanced(open: string, close: string, telling: RegExp): void {
    this.within(IN_ARITHMETIC, () => {
      for (let depth = 1; depth > 0 && !this.isOver();) {
        if (telling.test(this.text.slice(this.at - 1, this.at + 1))) this.doubt = `after an unusual ${open}…${close}`;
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
      const {group} = this;
      const isUnusual = /^$|^#|[$`\0\n[]|\\['"\\]|"[^"]*['\\]|'[^']*["\\]/.test(word) || this.isAt('(');
      if (isUnusual || this.isInPattern() || group.kind === 'array') this.doubt = UNUSUAL_HEREDOC;
      this.heredocs.push({end: word.replace(/['"\\]/g, ''), stripsTabs, isLiteral: /['"\\]/.test(word), group});
    });
  }

  private heredocBodies(): void {
    for (const {end, stripsTabs, isLiteral, group} of this.heredocs.splice(0)) {
      const start = this.at;
      let isUnusual = group !== this.group || this.isInTest;
      let isEnded = false;
      for (let line = ''; !this.isOver();) {
        line += this.text.slice(this.at, this.lineEnd());
        this.within('in a here-document', () => this.verbatim(this.lineEnd() + 1));
        const continues = !isLiteral && /(^|[^\\])(\\\\)*\\$/.test(line);
        const bare = stripsTabs ? line.replace(/^\t+/, '') : line;
        if ((isEnded = !continues && bare === end)) break;
        // Only some shells end it at `END)`, or at an END that is split over two lines.
        isUnusual ||= continues ? end.startsWith(bare.slice(0, -1)) : bare.startsWith(end) && bare.includes(')');
        line = continues ? line.slice(0, -1) : '';
      }
      this.bodies.push({from: start, to: this.at, end, isEnded});
      isUnusual ||= !isLiteral && !new Reader(`${this.text.slice(start, this.at)} `).closesEveryExpansion();
      if (isUnusual) this.doubt = UNUSUAL_HEREDOC;
    }
  }

  /** Dash reads on past the end of a here-document while a `$(` is open. */
  private closesEveryExpansion(): boolean {
    while (this.at < this.text.length - 1) if (!this.take('"')) this.part('"');
    return !this.isOver() && !this.doubt;
  }

  private verbatim(end: number, quote: Spot['quote'] = ''): void {
    for (; this.at < end; this.at++) if (this.text[this.at] === HOLE) this.spot(quote);
  }

  private spot(quote: Spot['quote']): void {
    const isInQuotedCommand = this.doubleQuotes > (quote === '"' ? 1 : 0);
    this.spots.push({quote, danger: this.danger ?? this.doubt, takesOneWord: this.takesOneWord, isInQuotedCommand});
  }

  private within(danger: string, read: () => void): void {
    const outer = this.danger;
    this.danger ??= danger;
    read();
    this.danger = outer;
  }

  private take(expected: string): boolean {
    if (!this.isAt(expected)) return false;
    this.at += expected.length;
    return true;
  }

  private isAt(expected: string): boolean {
    return this.text.startsWith(expected, this.at);
  }

  private lineEnd(): number {
    const end = this.text.indexOf('\n', this.at);
    return end < 0 ? this.text.length : end;
  }

  private isOver(): boolean {
    return this.at >= this.text.length;
  }
}
