import { loadPrior, loadWorld } from '../formats/scenery.ts';
import type { Mission } from '../mission/schema.ts';
import { fly } from './flight.ts';
import { World } from '../sim/world.ts';
import type { RunStore } from '../store/runs.ts';
import { ManagerEvents } from '../events/manager-events.ts';
import { Recorder } from '../events/recorder.ts';

/** Flies and records a mission in the simulator, as fast as it goes. */
export function recordFlight(store: RunStore, mission: Mission, seed: number, onEvent?: Recorder['onEvent']): Recorder {
  const [world, prior] = [new World(loadWorld(mission)), loadPrior(mission)];
  const recorder = new Recorder(store, mission, seed, null);
  if (onEvent) recorder.onEvent = onEvent;
  const managerEvents = new ManagerEvents((event) => recorder.record(event));
  const { decide, progress, report } = managerEvents;
  const { outcome, reason, duration } = fly(mission, world, prior, seed, {
    decide,
    progress,
    report,
    tick({ navigation, truth, scan }, flying) {
      managerEvents.t = navigation.t;
      recorder.navigation(navigation, truth, flying);
      if (scan) recorder.scan(scan);
    },
    cycle(run, manager) {
      managerEvents.cycle(run, manager);
      recorder.flush();
    },
  });
  recorder.record({ type: 'end', t: duration, outcome, reason });
  recorder.flush();
  return recorder;
}
