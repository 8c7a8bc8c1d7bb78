import { truthAt } from './dead-reckoning.ts';
import { EDGE, mahalanobisSquared } from '../../support/funnel.ts';

/** The 95% point of chi-square with two degrees of freedom. */
const LEVEL_EDGE = 5.9915;
/** Seconds ahead over which a cycle's funnel is judged, in planner periods. */
const PERIODS = 2;

/** For each point of each cycle's funnel, whether the truth was in it. On the ground, height is left out: it is never wrong. */
export function inFunnel({ events, truths, keys }, isOnGround) {
  const ahead = PERIODS * (keys.planner?.period ?? 1.5);
  return events
    .filter(({ type, route }) => type === 'cycle' && route)
    .flatMap(({ route: { waypoints } }) =>
      waypoints.filter(({ t }) => t > waypoints[0].t && t <= waypoints[0].t + ahead),
    )
    .flatMap(({ t, position, covariance }) => {
      const error = truthAt(truths, t)?.map((value, axis) => value - position[axis]);
      if (!error) return [];
      if (!isOnGround) return mahalanobisSquared(error, covariance) <= EDGE;
      return mahalanobisSquared(error.with(2, 0), covariance.with(2, 0).with(5, 0)) <= LEVEL_EDGE;
    });
}

/** The true track at ten points a second. The first or the last may fall just outside the record. */
export function trackOf({ truths }) {
  return Array.from({ length: Math.floor(10 * truths.at(-1).t) }, (_, i) => truthAt(truths, (i + 1) / 10)).filter(
    Boolean,
  );
}

/** It believed that it had arrived, touched nothing, and did end inside the goal. */
export function hasArrived({ outcome, touched, truths, keys }) {
  const { position, radius } = keys.goals.at(-1);
  const away = Math.hypot(...truths.at(-1).position.map((value, axis) => value - position[axis]));
  return outcome === 'reached' && !touched && away < radius;
}
