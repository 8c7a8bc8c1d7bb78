import { isImported, type RunSummary } from '../store/records.ts';

const UNSEEN_CRAFT = 'craft that the sensor has not seen, and seen ones that change course or speed';
const MISSED = 'obstacles that give no echo, or lie between, above or below the beams';
const WRONG_PROFILE = 'errors of tracking and navigation beyond those of the vehicle’s profile';

/** What each kind of figure does not count. docs/guarantee.md gives the assumptions that these come from. */
export const RISK_LEAVES_OUT = {
  flight: [
    UNSEEN_CRAFT,
    MISSED,
    WRONG_PROFILE,
    'whatever is in the unseen space that is trusted at launch',
    'driving from another station, and the time after the run',
  ],
  /** A log, or a vehicle that someone else drives. Nothing keeps it to space that has been seen. */
  watch: [UNSEEN_CRAFT, MISSED, 'obstacles in space that the sensor had not yet seen', WRONG_PROFILE],
  /** A plan, or a belief, that is judged on the prior alone. */
  prior: ['every obstacle that is not in the prior', 'all craft', WRONG_PROFILE],
};

export function leftOutOf(run: RunSummary): string[] {
  return RISK_LEAVES_OUT[isImported(run) || run.outcome === 'watched' ? 'watch' : 'flight'];
}
