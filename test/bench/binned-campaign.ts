import { drawBinnedTrial } from '../campaign/draw.ts';
import campaign from './campaign.ts';

export default ({ full, seed, runs = full ? 300 : 36 }) => campaign({ seed, runs, draw: drawBinnedTrial });
