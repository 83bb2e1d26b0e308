import {check, NAME} from '../errors/options';
import {currentDirectory, surroundings} from '../flow/context';
import {step} from '../flow/step';
import {findProgram, searchPath} from '../processes/search-path';
import {immediately, type Task} from '../steps/task';

export const which = step('which', (name: string): Task<string | null> => {
  check('which: the name', name, NAME);
  const folder = currentDirectory();
  return immediately(() => findProgram(name, searchPath(surroundings().env, folder), folder) ?? null);
});
