// GitHub Actions obeys lines of the log such as `::warning::text`. A few of them cannot be passed on like other output.
import {isAtLineStart, NEWLINE, writeToConsole, type StreamName} from './console';

export const IS_GITHUB = process.env.GITHUB_ACTIONS === 'true';

/** What starts a line that GitHub reads as a command. */
export const COMMAND_START = /[ \t]*::[\w-]+(?: [^\n]*)?::/;

const SPECIAL_LINE = /(?<=^|\n)([ \t]*::(?:add-mask|group|endgroup)::[^\n]*\n?)/;
const MOST_HELD = 1 << 20;

/** GitHub has no groups within groups, and neither a script nor its commands can know of each other's. */
export class Groups {
  /** The runner has opened it, and only the runner may close it. */
  isOwn = false;
  private isOpen = false;
  private closedEarly = 0;

  /** What takes the place of a line that opens or closes one. */
  rewrite(line: string): string {
    const title = /^\s*::group::([^]*)/.exec(line)?.[1];
    if (this.isOwn) return title === undefined ? '' : Buffer.from('▶ ').toString('latin1') + title;
    const {isOpen} = this;
    this.isOpen = title !== undefined;
    if (this.isOpen && isOpen) return (this.closedEarly++, `::endgroup::\n${line}`);
    if (!this.isOpen && !isOpen && this.closedEarly > 0) return (this.closedEarly--, '');
    return line;
  }
}

export const groups = new Groups();

/** Looks through one stream of one writer, before its secrets are masked. */
export class WorkflowCommands {
  private held = '';
  private isMidLine = false;

  /** @param groups Given where the lines of all writers have come together. */
  constructor(
    private readonly stream: StreamName,
    private readonly passOn: (bytes: Buffer) => void,
    private readonly groups?: Groups,
  ) {}

  write(bytes: Buffer, isLast: boolean): void {
    if (this.held === '' && !bytes.includes(':')) return this.passPlain(bytes);
    const text = this.held + bytes.toString('latin1');
    const lastLine = text.slice(text.lastIndexOf('\n') + 1);
    const mayBeCommand = (lastLine !== text || !this.isMidLine) && /^[ \t]*:(:|$)/.test(lastLine);
    this.held = mayBeCommand && !isLast && lastLine.length < MOST_HELD ? lastLine : '';
    const parts = text.slice(0, text.length - this.held.length).split(SPECIAL_LINE);
    for (const [index, part] of parts.entries()) {
      if (index % 2 === 0 || this.isMidLine) this.passPlain(Buffer.from(part, 'latin1'));
      else if (part.trimStart().startsWith('::add-mask::')) this.tellGitHub(part);
      else this.passPlain(Buffer.from(this.groups?.rewrite(part) ?? part, 'latin1'));
    }
  }

  private passPlain(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.isMidLine = bytes.at(-1) !== NEWLINE;
    this.passOn(bytes);
  }

  /** The line holds a secret. GitHub needs it whole and at once, and nobody else may have it. */
  private tellGitHub(line: string): void {
    writeToConsole(this.stream, Buffer.from(`${isAtLineStart() ? '' : '\n'}${line.replace(/\n?$/, '\n')}`, 'latin1'));
  }
}
