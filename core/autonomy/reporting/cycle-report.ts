import { Covariance } from '../geometry/covariance.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { MotionState } from '../motion/model.ts';
import { measuredState } from '../motion/vehicle.ts';
import { describeRoute } from './describe.ts';
import { withTraffic, type Views } from '../planning/map-views.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { CycleReport } from './reports.ts';
import { sliceRisk } from './risk-slice.ts';
import type { PlanningContext } from '../planning/planning-context.ts';

const MAX_SIGMAS = 16;

/** The risk and clearance, tracks included, where the vehicle was measured to be. The risk is also at least that of each of `adrift`. */
export function reportPlace(
  context: PlanningContext,
  navigation: Navigation,
  { planning, guarding, traffic }: Views,
  adrift: MotionState[],
): Pick<CycleReport, 'risk' | 'clearance' | 'slice'> {
  const shown = withTraffic(guarding, traffic);
  const measured = measuredState(navigation, context.task.vehicle);
  const { waypoints } = describeRoute(shown, shown.begin(measured), [measured, ...adrift], 0, 1);
  const { tightest } = describeRoute(planning, planning.begin(measured), [measured], 0, 1);
  const gaps = [
    ...(tightest ? [tightest.clearance] : []),
    ...(traffic?.tracks ?? []).map((track) =>
      Math.max(0, track.gapTo(measured.x, measured.y, traffic!.now) - traffic!.own.radius),
    ),
  ];
  return {
    risk: Math.max(...waypoints.map(({ risk }) => risk)),
    clearance: gaps.length > 0 ? Math.min(...gaps) : null,
    slice: () => sliceRisk(withTraffic(planning, traffic).check, navigation.position, context.scale, navigation.yaw),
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
    return map.driftSince(submap).addAt(x, y, new Covariance()).widestSigma();
  });
  return { submaps: submaps.length, firstSubmap, submapSigmas };
}
