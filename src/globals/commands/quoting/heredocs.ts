import {findHeredocs, type HeredocBody} from './spots';

/**
 * A shell does not see an end marker that is indented with the rest of a block, and takes the commands after it for
 * text. Such a here-document loses the indentation of its marker.
 */
export function withoutHeredocIndents(text: string): string {
  if (!text.includes('<<')) return text;
  for (const body of findHeredocs(text)) {
    const lines = text.slice(body.from, body.to).split('\n');
    const last = indentedEnd(lines, body);
    if (last < 0) continue;
    const indent = new RegExp(`^[ \\t]{1,${lines[last]!.indexOf(body.end)}}`);
    const moved = lines.map((line, index) => (index <= last ? line.replace(indent, '') : line));
    return withoutHeredocIndents(text.slice(0, body.from) + moved.join('\n') + text.slice(body.to));
  }
  return text;
}

function indentedEnd(lines: string[], {end, isEnded}: HeredocBody): number {
  const last = lines.findIndex((line) => line !== end && line.replace(/^[ \t]+/, '') === end);
  // The marker that the shell has found may be that of a later here-document.
  const opensAnother = (line: string): boolean => line.includes('<<') && line.includes(end);
  return end !== '' && (!isEnded || (lines.slice(last).some(opensAnother) && !lines.slice(0, last).some(opensAnother)))
    ? last
    : -1;
}
