import { distance, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { NavigationEvent, RunEvent } from '../events/events.ts';
import { sureRadii, USUAL_RADIUS } from '../mission/goal-radius.ts';
import { withOrders } from '../mission/p-mission.ts';
import type { Mission } from '../mission/schema.ts';
import { isImported } from '../store/records.ts';
import type { RunStore } from '../store/runs.ts';

/** A real vehicle whose run was cut off while it was away from its launch. */
export interface LeftOut {
  run: number;
  link: string;
  /** Where it was last heard of, and the metres from there to its launch. */
  place: Vec3;
  away: number;
  /** From there back to its launch, within the zones and limits that were in force. */
  wayHome: Mission;
}

/** The vehicle of the latest mission on a link, if that was interrupted. */
export function leftOut(store: RunStore): LeftOut | null {
  const linked = store.list().filter((run) => run.link !== null && !isImported(run));
  const latest = linked.find(({ id, outcome }) => outcome !== 'watched' && !isWatch(store, id));
  if (latest?.outcome !== 'interrupted') return null;
  let { mission } = store.require(latest.id);
  let first: NavigationEvent | undefined;
  let last: NavigationEvent | undefined;
  for (const event of store.log<RunEvent>(latest.id)) {
    if (event.type === 'amend') mission = withOrders(mission, event.amendment);
    if (event.type !== 'navigation') continue;
    first ??= event;
    last = event;
  }
  if (!first || !last) return null;
  const [home, place] = [first.position, last.position];
  if (mission.vehicle.model === 'unicycle') place[2] = home[2] = mission.start.position[2];
  const start = { position: place, heading: last.heading };
  const radius = Math.max(USUAL_RADIUS, sureRadii(mission, [place, home])[1]);
  if (distance(place, home) < radius) return null;
  const name = `${mission.name.slice(0, 160)}, the way home`;
  const goals = [{ position: home, radius, name: 'Home' }];
  const wayHome = { ...mission, name, start, goals, surveys: undefined, time_limit: undefined };
  return { run: latest.id, link: latest.link!, place, away: distance(place, home), wayHome };
}

/** A watch that a crash has cut off is listed as interrupted too. Its log begins with its state. */
function isWatch(store: RunStore, id: number): boolean {
  return store.events<RunEvent>(id, 0, 10).some((event) => event.type === 'state' && event.state === 'watching');
}
