export {secret} from './secret';
export {stage} from './stage';
export {task} from '../tasks/task';
