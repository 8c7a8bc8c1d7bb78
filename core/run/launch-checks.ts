import { setTimeout as sleep } from 'node:timers/promises';
import { positionCovariance, type Navigation } from '../autonomy/estimation/navigation.ts';
import { transform } from '../autonomy/geometry/transform.ts';
import { add, distance, distanceToBox, formatPlace, type Vec3 } from '../autonomy/geometry/vector.ts';
import { knownObstacles } from '../autonomy/mapping/obstacles.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { doubtfulGoal, hopelessGoal } from '../autonomy/planning/goal-sizes.ts';
import { PlanningContext } from '../autonomy/planning/planning-context.ts';
import { describeBlindSpot, whyBlindAhead } from '../autonomy/safety/launch-trust.ts';
import type { Task } from '../autonomy/tasks/task.ts';
import { loadWorld } from '../formats/scenery.ts';
import { binsRanges, isAnchored } from '../link/address.ts';
import { connect, linkedTaskOf } from '../link/connect.ts';
import { flownOver } from '../link/mavlink/level-flight.ts';
import { wallSeconds } from '../link/vehicle-clock.ts';
import { LOW_BATTERY } from '../mission/profiles.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import { zoneAt } from '../mission/zone-at.ts';
import { Simulator } from '../sim/simulator.ts';
import { World } from '../sim/world.ts';
import { freeBytesBeside } from '../store/database.ts';
import { looksAhead, whyNothingAhead } from './assumptions/coverage-watch.ts';
import type { Connection } from './connection.ts';
import { FIRST_NAVIGATION } from './failsafes.ts';

export interface LaunchCheck {
  name: 'Link' | 'Navigation' | 'Sensor' | 'Start' | 'Goals' | 'Battery' | 'Disk';
  ok: boolean;
  text: string;
  /** What the check cannot show, and the operator must see to. */
  caution?: string;
}

/** What a vehicle said in a short listen. */
interface Sample {
  navigation?: Navigation;
  scan?: Scan;
  collided?: boolean;
  /** Percent. */
  battery?: number;
  /** Why there is no link. */
  failure?: string;
  warning?: string;
  /** Why the navigation cannot be trusted, and why the sensor shows no way ahead. */
  distrust?: string;
  blind?: string;
  /** Where in the world it was when it was connected, and at each launch since. */
  earlier?: Vec3[];
  /** As the link gives them. */
  cautions?: string[];
  earthSigma?: number;
}

/** A vehicle that is being watched, and where its missions were launched. */
export interface Watched {
  connection: Connection;
  launches: Vec3[];
}

/** Seconds to listen, beyond a sweep. */
const LISTEN = 6;
/** And for a battery's report, which commonly comes once a second. */
const BATTERY_WITHIN = 1.5;
const POLL_MS = 50;
const MIN_FREE_BYTES = 200e6;
/** The vehicle is at the start within this many radii, sigmas of tracking error and metres, added up. */
const [START_RADII, START_SIGMAS, START_SLACK] = [2, 5, 1];

const SHIFTED =
  'With anchor=start, keep-out zones and the prior map are out by as much as the vehicle is from the mission’s start. See that it is there.';

/** Listens to the vehicle without commanding it, and judges whether the mission can start. */
export async function checkLaunch(
  asked: Mission,
  link: string | undefined,
  db: string,
  watched?: Watched,
): Promise<LaunchCheck[]> {
  const mission = flownOver(asked, link);
  const sample: Sample = watched
    ? await sampleOf(watched, mission)
    : link === undefined
      ? new Simulator(mission, new World(loadWorld(mission)), 1).observe()
      : await listenTo(link, mission);
  const { navigation, scan, failure, distrust } = sample;
  const task = taskOf(mission);
  const blindness = whyBlindAhead(task.vehicle) ?? sample.blind;
  const free = freeBytesBeside(db);
  const sigma = navigation && positionCovariance(navigation).widestSigma();
  return [
    {
      name: 'Link',
      ok: !failure,
      text: failure ?? (link === undefined ? 'the built-in simulator' : `connected to ${link}`),
      caution:
        [navigation && scan && sample.warning, ...(sample.cautions ?? [])].filter(Boolean).join(' ') || undefined,
    },
    {
      name: 'Navigation',
      ok: !!navigation && !distrust,
      text:
        sigma === undefined || distrust
          ? (distrust ?? sample.warning ?? 'no odometry was received')
          : navigation!.modelled
            ? 'received without a covariance, so the profile’s drift model stands in'
            : `received, with a sigma of ${sigma.toFixed(2)} m`,
    },
    {
      name: 'Sensor',
      ok: !blindness && !!scan?.points.length,
      text:
        blindness ??
        (scan?.points.length
          ? `${scan.points.length / 3} beams in a scan`
          : (sample.warning ?? 'no ranges were received')),
      caution: blindness ? undefined : describeBlindSpot(task, binsRanges(link) || !!scan?.beamWidth),
    },
    { name: 'Start', ...judgeStart(mission, sample, isAnchored(link)) },
    judgeGoals(task, mission),
    ...(link === undefined || !navigation ? [] : [judgeBattery(mission, sample)]),
    {
      name: 'Disk',
      ok: free >= MIN_FREE_BYTES,
      text: `${(free / 1e9).toFixed(1)} GB free for the log`,
    },
  ];
}

async function waitFor(isSo: () => boolean, seconds: number): Promise<void> {
  for (const end = wallSeconds() + seconds; !isSo() && wallSeconds() < end;) await sleep(POLL_MS);
}

async function sampleOf({ connection, launches }: Watched, mission: Mission): Promise<Sample> {
  const { supervisor, vehicle } = connection;
  const { assumptions } = supervisor;
  await waitFor(() => !!assumptions.latest || !connection.isOpen, FIRST_NAVIGATION);
  // A connection that has only just been made may not have had its first sweep, and an estimator may be settling.
  const hasHeardAll = (): boolean =>
    assumptions.hasLookedAhead &&
    !assumptions.distrust &&
    (supervisor.status?.battery !== undefined || supervisor.t > BATTERY_WITHIN);
  await waitFor(() => hasHeardAll() || !connection.isOpen, LISTEN + mission.vehicle.sensor.sweep_time);
  await vehicle.examined?.();
  const { first, corrected, latestScan, distrust } = assumptions;
  const broken = assumptions.broken(wallSeconds(), 0);
  const silence = broken.navigation === distrust ? undefined : broken.navigation;
  return {
    navigation: silence ? undefined : corrected,
    scan: silence || broken.ranges ? undefined : latestScan,
    failure: silence ?? connection.unfit,
    warning: silence ?? broken.ranges,
    distrust,
    battery: supervisor.status?.battery,
    blind: assumptions.whyBlind(vehicle.whyNoRanges),
    cautions: vehicle.cautions,
    earthSigma: vehicle.earthSigma,
    earlier: first && [add(first.position, first.offset), ...launches],
  };
}

/**
 * The check is that the vehicle's frame is the mission's. One that has been at the start has shown that, as has one that
 * GPS has placed. They may go from anywhere inside the geofence.
 */
function judgeStart(
  { start, vehicle, bounds, keep_out, prior }: Mission,
  { navigation, collided, earlier = [], earthSigma }: Sample,
  anchored: boolean,
): Omit<LaunchCheck, 'name'> {
  if (!navigation) return { ok: false, text: 'the vehicle’s position is not known' };
  if (collided) return { ok: false, text: 'the vehicle starts inside an obstacle of the simulator’s world' };
  const position = transform(navigation.position, navigation);
  const [away, rise] = [distance(position, start.position), position[2] - start.position[2]];
  const allowed = START_RADII * vehicle.radius + START_SIGMAS * vehicle.tracking_sigma + START_SLACK;
  const isOnEarth = earthSigma !== undefined;
  const source = isOnEarth ? `by its GPS, to ${earthSigma.toFixed(1)} m, ` : '';
  const text = `${source}the vehicle is at ${formatPlace(position)}, ${away.toFixed(1)} m from the mission’s start`;
  const isCharted = keep_out.length > 0 || prior.file !== undefined || prior.boxes.length > 0;
  const hasBeenThere = earlier.some((place) => distance(place, start.position) <= allowed);
  const zone = zoneAt(keep_out, position);
  if (zone >= 0)
    return { ok: false, text: `${text}, and inside keep-out zone ${zone + 1}: take it out, or move the zone` };
  if (away <= allowed) return { ok: true, text, caution: anchored && !isOnEarth && isCharted ? SHIFTED : undefined };
  if (!hasBeenThere && Math.abs(rise) > allowed)
    return { ok: false, text: `${text}: take it to the start’s height, z = ${start.position[2]}` };
  if (!hasBeenThere && !isOnEarth)
    return {
      ok: false,
      text: `${text}: take it there, or if it is there and counts from elsewhere, add anchor=start to the link`,
    };
  return distanceToBox(position[0], position[1], start.position[2], bounds) > 0
    ? { ok: false, text: `${text}, and outside the geofence` }
    : { ok: true, text, caution: 'The mission begins where the vehicle is now, and Return brings it back there.' };
}

function judgeGoals(task: Task, { prior }: Mission): LaunchCheck {
  const context = new PlanningContext(task, knownObstacles([]));
  const hopeless = hopelessGoal(context, prior.file !== undefined || prior.boxes.length > 0);
  if (hopeless) return { name: 'Goals', ok: false, text: hopeless };
  const doubtful = doubtfulGoal(context);
  const caution = doubtful && `It must find something to localise on. Otherwise, ${doubtful}.`;
  return { name: 'Goals', ok: true, text: 'each is wide enough to be sure of', caution };
}

function judgeBattery({ failsafe }: Mission, { battery }: Sample): LaunchCheck {
  const [name, low] = ['Battery', failsafe.low_battery ?? LOW_BATTERY] as const;
  if (battery === undefined)
    return { name, ok: true, text: 'not reported', caution: 'Searoom cannot see the battery, so you must watch it.' };
  const ok = battery >= low;
  return {
    name,
    ok,
    text: `${battery}%, and the vehicle ${ok ? 'returns' : 'would return at once, as it does'} below ${low}%`,
  };
}

async function listenTo(link: string, mission: Mission): Promise<Sample> {
  const sample: Sample = {};
  try {
    const task = linkedTaskOf(mission);
    const vehicle = await connect(link, task);
    let hasLookedAhead = false;
    const heard = new Promise<void>((resolve) => {
      setTimeout(resolve, 1000 * (LISTEN + task.vehicle.sensor.sweepTime)).unref();
      vehicle.listen({
        navigation: (navigation) => (sample.navigation = navigation),
        scan(scan) {
          if (hasLookedAhead) return;
          sample.scan = scan;
          if ((hasLookedAhead = looksAhead(scan, sample.navigation!))) resolve();
        },
        status: ({ battery }) => (sample.battery = battery),
        collided: () => (sample.collided = true),
        warn: (text) => (sample.warning = text),
        distrust: (cause) => (sample.distrust = cause),
        closed: resolve,
      });
    });
    // What it has said shows whether it is at rest, and so whether the link may try a hold on it.
    await heard
      .then(() => Promise.all([vehicle.examined?.(), waitFor(() => sample.battery !== undefined, BATTERY_WITHIN)]))
      .finally(() => {
        [sample.failure, sample.cautions, sample.earthSigma] = [vehicle.unfit, vehicle.cautions, vehicle.earthSigma];
        sample.blind = hasLookedAhead ? undefined : whyNothingAhead(sample.scan, vehicle.whyNoRanges);
        vehicle.close();
      });
  } catch (error) {
    sample.failure = (error as Error).message;
  }
  return sample;
}
