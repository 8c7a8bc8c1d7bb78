import { inSitl } from './ardupilot.ts';

export default (options) => inSitl('PX4', ['px4'], options);
