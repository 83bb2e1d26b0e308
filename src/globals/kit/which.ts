import {check, NAME} from '../../core/errors/options';
import {currentDirectory, surroundings} from '../../core/scopes/context';
import {step} from '../../core/steps/step';
import {findProgram, searchPath} from '../../core/processes/search-path';
import {immediately, type Operation} from '../../core/operation';

export const which = step('which', (name: string): Operation<string | null> => {
  check('which: the name', name, NAME);
  const [folder, {env}] = [currentDirectory(), surroundings()];
  return immediately(() => findProgram(name, searchPath(env, folder), folder, env) ?? null);
});
