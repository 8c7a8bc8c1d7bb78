import { isolated } from './gazebo.ts';

export default (options) => isolated('exploration.ts', options);
