// The markers that GitHub Actions and GitLab read in a log.
import {isAbsolute, relative} from 'node:path';
import {placeOf, shortPath} from '../core/errors/place';
import {messageOf} from './failure';
import {mask} from '../core/output/secrets';
import {oneLine} from '../core/output/style';

export interface Fold {
  opening: string;
  closing(): string;
}

const isOn = (service: 'GITHUB_ACTIONS' | 'GITLAB_CI'): boolean => process.env[service] === 'true';

const escape = (text: string, special: RegExp): string => mask(text).replace(special, encodeURIComponent);
const githubData = (text: string): string => escape(text, /[%\r\n]/g);
const githubProperty = (text: string): string => escape(text, /[%\r\n:,]/g);

/** It counts only at the start of a line, and a command that writes directly may have left one unfinished. */
const githubCommand = (command: string, data = ''): string => `\n::${command}::${githubData(data)}\n`;

let sections = 0;

/** @param isNested GitHub has no groups within groups. */
export function foldFor(name: string, isNested: boolean): Fold | undefined {
  if (isOn('GITHUB_ACTIONS'))
    return isNested ? undefined : {opening: githubCommand('group', name), closing: () => githubCommand('endgroup')};
  if (!isOn('GITLAB_CI')) return undefined;
  const id = `${mask(name)
    .replace(/[^\w.-]+/g, '_')
    .slice(0, 40)}_${process.pid}_${++sections}`;
  const marker = (edge: string): string => `\x1b[0Ksection_${edge}:${Math.floor(Date.now() / 1000)}:${id}\r\x1b[0K`;
  return {opening: `${marker('start')}${oneLine(name)}\n`, closing: () => `${marker('end')}\n`};
}

/** Puts the failure beside its line in GitHub's view of the code. */
export function annotationsFor(error: unknown): string {
  if (!isOn('GITHUB_ACTIONS')) return '';
  if (error instanceof AggregateError && error.errors.length > 0) return error.errors.map(annotationsFor).join('');
  const place = placeOf(error);
  const where = place ? ` file=${githubProperty(inWorkspace(place.file))},line=${place.line}` : '';
  return githubCommand(`error${where}`, messageOf(error));
}

function inWorkspace(file: string): string {
  const {GITHUB_WORKSPACE: workspace} = process.env;
  return workspace && isAbsolute(file) ? relative(workspace, file) : shortPath(file);
}
