export {secret} from './secret';
export {stage} from './stage';
