// The back end of a dry run.
import {emit} from '../../core/events';
import {warnOnce} from '../../core/scopes/say';
import {completed} from './middleware';
import type {AnyResult} from './options';
import {titleOf, type Request} from './request';

export function pretend(request: Request): AnyResult {
  emit({type: 'pretended', change: titleOf(request)});
  if (request.isResultRead) {
    warnOnce(
      'The script reads the result of this command, which was only pretended: it has passed and printed nothing. ' +
        'If it changes nothing, give it {readOnly: true}, and a dry run will run it.',
    );
  }
  return completed({}, request.options);
}
