export {sh} from './runner';
export {within} from '../flow/within';
