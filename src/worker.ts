// The entry of the thread that does the waiting while the main thread blocks.
import {launch} from './core/processes/launch';
import {serve} from './core/processes/worker/serve';
import {changeTree} from './globals/files/change-tree';

const http = (): typeof import('./globals/kit/request/exchange') => require('./globals/kit/request/exchange');

serve({
  launch: (spec, listener) => void launch(spec, listener),
  exchange: (spec, listener) => http().exchange(spec, listener),
  changeTree,
});
