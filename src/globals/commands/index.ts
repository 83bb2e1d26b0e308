export {sh} from './runner';
