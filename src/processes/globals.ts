export {sh} from './runner';
export {within} from './within';
