// The markers that GitLab reads in a log.
import type {Listener} from '../core/events';
import {mask} from '../core/output/secrets';
import {oneLine} from '../core/output/style';
import {nextId} from '../core/run';
import {folding, sayMarker, type Folds} from './folds';

export function gitlabReporter(open: Folds): Listener {
  return folding(open, (name) => {
    const word = mask(name).replace(/[^\w.-]+/g, '_');
    const id = `${word.slice(0, 40)}_${process.pid}_${nextId()}`;
    const marker = (edge: string): string => `\x1b[0Ksection_${edge}:${Math.floor(Date.now() / 1000)}:${id}\r\x1b[0K`;
    sayMarker(`${marker('start')}${oneLine(name)}\n`);
    return () => sayMarker(`${marker('end')}\n`);
  });
}
