export {exit} from './ending';
