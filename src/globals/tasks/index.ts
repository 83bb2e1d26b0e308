export {task} from './task';
