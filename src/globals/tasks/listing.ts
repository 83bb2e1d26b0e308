// What `--list` and `--help` print.
import {oneLine} from '../../core/output/style';
import {definitions, type Definition} from './graph';

function about({description, needs}: Definition): string {
  return [description, needs.length > 0 && `(needs ${needs.join(', ')})`].filter(Boolean).join(' ');
}

export function listOfTasks(): string {
  const width = Math.max(...[...definitions.keys()].map((name) => name.length));
  const rows = [...definitions.values()].map((definition) => `${definition.name.padEnd(width)}  ${about(definition)}`);
  return rows.map((row) => `${oneLine(row).trimEnd()}\n`).join('');
}

export function helpFor(named: Definition[]): string {
  const footer = 'The flags for all tasks are in tooling --help.\n';
  if (named.length === 0) return `Tasks:\n${listOfTasks().replace(/^(?=.)/gm, '  ')}\n${footer}`;
  const {programFor}: typeof import('../kit/parameters') = require('../kit/parameters');
  const pages = named.map((definition) => {
    const {name, parameters} = definition;
    return programFor(`task ${name}`, {name, description: about(definition), ...parameters}).helpInformation();
  });
  return [...pages, footer].join('\n');
}
