import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { MotionState } from '../motion/model.ts';
import { measuredState } from '../motion/vehicle.ts';
import { describeRoute } from './describe.ts';
import { withTraffic } from '../planning/map-views.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { CycleReport } from './reports.ts';
import { sliceRisk } from './risk-slice.ts';
import type { Snapshot } from '../safety/certificate.ts';

const MAX_SIGMAS = 16;

/** The highest risk at any of `states`, tracks included. The first is now. */
export function riskAlong({ obstacles, traffic }: Snapshot, states: MotionState[]): number {
  const shown = withTraffic(obstacles, traffic);
  return Math.max(...describeRoute(shown, shown.begin(states[0]), states, 0, 1).waypoints.map(({ risk }) => risk));
}

/** Whether the body overlaps an obstacle at any of `states`. */
export function isTouching({ obstacles }: Snapshot, states: MotionState[]): boolean {
  return states.some((state) => (obstacles.begin(state), obstacles.check.clearance < 0));
}

/** The clearance, tracks included, where the vehicle was measured to be. */
export function reportPlace(
  { context, obstacles, traffic }: Snapshot,
  navigation: Navigation,
): Pick<CycleReport, 'clearance' | 'slice'> {
  const measured = measuredState(navigation, context.task.vehicle);
  const { tightest } = describeRoute(obstacles, obstacles.begin(measured), [measured], 0, 1);
  const gaps = [
    ...(tightest ? [tightest.clearance] : []),
    ...(traffic?.tracks ?? []).map((track) =>
      Math.max(0, track.gapTo(measured.x, measured.y, traffic!.now) - traffic!.own.radius),
    ),
  ];
  return {
    clearance: gaps.length > 0 ? Math.min(...gaps) : null,
    slice: () => sliceRisk(withTraffic(obstacles, traffic).check, navigation.position, context.scale, navigation.yaw),
  };
}

export function reportSubmaps(
  map: CumulativeMap,
  { position: [x, y] }: Pick<Navigation, 'position'>,
): Pick<CycleReport, 'submaps' | 'firstSubmap' | 'submapSigmas'> {
  const { firstSubmap, submaps } = map;
  const kept = submaps.length - firstSubmap;
  const length = Math.min(kept, MAX_SIGMAS);
  const submapSigmas = Array.from({ length }, (_, i) => {
    const submap = firstSubmap + Math.round((i * (kept - 1)) / Math.max(1, length - 1));
    return map.chain.sigmaOf(submap, x, y);
  });
  return { submaps: submaps.length, firstSubmap, submapSigmas };
}
