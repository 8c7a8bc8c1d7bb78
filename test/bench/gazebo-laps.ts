import { isolated } from './gazebo.ts';

export default (options) => isolated('laps.ts', options);
