import {check, NAME} from '../../core/errors/options';
import {currentDirectory, surroundings} from '../../core/scopes/context';
import {step} from '../../core/steps/step';
import {findProgram, searchPath} from '../../core/processes/search-path';
import {immediately, type Operation} from '../../core/operation';

export const which = step('which', (name: string): Operation<string | null> => {
  check('which: the name', name, NAME);
  const folder = currentDirectory();
  return immediately(() => findProgram(name, searchPath(surroundings().env, folder), folder) ?? null);
});
