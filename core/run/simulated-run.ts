import { Recorder } from '../events/recorder.ts';
import { loadPrior, loadWorld } from '../formats/scenery.ts';
import type { Mission } from '../mission/schema.ts';
import { checkSimulatedLink } from '../sim/lockstep-vehicle.ts';
import { World } from '../sim/world.ts';
import type { RunStore } from '../store/runs.ts';
import { fly, type FlightTerms } from './flight.ts';

/** Flies and records a mission in the simulator, as fast as it goes. */
export function recordFlight(
  store: RunStore,
  mission: Mission,
  seed: number,
  onEvent?: Recorder['onEvent'],
  link: FlightTerms = {},
): Recorder {
  checkSimulatedLink(mission, link);
  const [world, prior] = [new World(loadWorld(mission)), loadPrior(mission)];
  const recorder = new Recorder(store, mission, seed, null);
  if (onEvent) recorder.onEvent = onEvent;
  fly(mission, world, prior, seed, { sink: recorder, event: ({ type }) => type === 'cycle' && recorder.flush() }, link);
  recorder.flush();
  return recorder;
}
