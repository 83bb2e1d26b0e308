import {PAGE_BLOCK_KEY} from '../../../plugin/protocol';
import {sh} from './runner';

// For the script that a Markdown page becomes.
Object.defineProperty(sh, Symbol.for(PAGE_BLOCK_KEY), {
  get: () => (require('./page-block') as typeof import('./page-block')).pageBlock,
});

export {sh};
