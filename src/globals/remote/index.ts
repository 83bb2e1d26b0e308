export {docker, kube} from './containers';
export {ssh} from './ssh';
