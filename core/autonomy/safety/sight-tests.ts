import { norm, type Point, type Vec3 } from '../geometry/vector.ts';
import type { MotionState } from '../motion/model.ts';
import { isOnTrail, MAX_RETRACED } from '../motion/trail.ts';
import type { Snapshot, Start, Waiver } from './certificate.ts';
import type { SightTest } from './walk.ts';

/** At launch, a hull may be carried this many sigmas of tracking error further down a current than it has been. */
const TRUSTED_SIGMAS = 0.5;
/** Something lies within a hull's swing if the ball round the hull is likelier than this to touch it: about 3 sigmas. */
const IN_SWING = 1e-3;
/** A hull that swings out by no more than this many sigmas of tracking error goes as far aside when it lies still. */
const ROUND_SIGMAS = 4;

const unlessEmpty = (cells: Vec3[]): Vec3[] | undefined => (cells.length > 0 ? cells : undefined);

/** The test for the successive states of a motion from `start`: they lie in seen space, or in what `waiver` lets through. */
export function seenFrom(snapshot: Snapshot, start: Start, waiver: Waiver | undefined): SightTest {
  const { visibility, context } = snapshot;
  const isInSight = visibility.watch(start.state);
  const isOnTrust = waiver === 'launch' || (waiver === 'no-worse-than-staying' && !context.dynamics.model.current);
  const excuse = isOnTrust ? trustAtLaunch(snapshot, start) : undefined;
  const mayRetrace = waiver === 'own-track' || waiver === 'no-worse-than-staying';
  const trail = mayRetrace ? start.trail.slice(-MAX_RETRACED) : [];
  let isRetracing = false;
  return (state, isCoasting) => {
    // A coast from the trail goes on along it, or as near as the link allows.
    isRetracing =
      mayRetrace && (isCoasting ? isRetracing : isOnTrail(trail, state, context.scale, context.task.vehicle));
    if (isRetracing) return unlessEmpty(visibility.loneEchoCellsAt(state, start.state));
    if (!isCoasting && isInSight(state)) return undefined;
    const unseen = visibility.unseenAt(state, start.state);
    if (unseen.length === 0) return isCoasting ? undefined : unseen;
    return unlessEmpty(excuse ? excuse(state, unseen) : unseen);
  };
}

/** The test for space that was seen when it was sent, or that the vehicle has filled: only a lone echo there bars it. */
export function freeOf(loneEchoes: Vec3[], { visibility, context }: Snapshot, { state: from }: Start): SightTest {
  // One that cannot stop has no way to wait for a second look.
  if (loneEchoes.length === 0 || context.task.vehicle.limits.minSpeed > 0) return () => undefined;
  return (state) => unlessEmpty(visibility.loneEchoCellsAt(state, from, loneEchoes));
}

/** A vehicle that has not left its launch must move in order to see. Gives those of the unseen cells that bar it even so. */
function trustAtLaunch(
  { visibility, context, obstacles }: Snapshot,
  { state: from, trail }: Start,
): ((state: MotionState, unseen: Vec3[]) => Vec3[]) | undefined {
  const { current } = context.dynamics.model;
  const { hull, radius, trackingSigma } = context.task.vehicle;
  if (!visibility.trust.launchPlace || !(current || hull)) return undefined;
  if (current) {
    // It cannot turn without being carried.
    const downstream = ({ x, y }: Point): number => (x * current[0] + y * current[1]) / norm(...current);
    const limit = Math.max(...[from, ...trail].map(downstream)) + TRUSTED_SIGMAS * trackingSigma;
    return (state, unseen) => (downstream(state) <= limit || visibility.hasLookedToward(state, current) ? [] : unseen);
  }
  // Something seen within its swing may go on beside the hull, so then it is trusted only straight ahead.
  const isRound = radius - hull!.half[1] <= ROUND_SIGMAS * trackingSigma;
  const hasRoom = isRound || obstacles.isWithin(IN_SWING, { x: from.x, y: from.y, z: from.z });
  return (state, unseen) => {
    const isTrusted = visibility.trust.coversStern(state, hasRoom);
    return unseen.filter(
      (cell) => visibility.isInSwing(cell, state) && !(isTrusted && visibility.isAbaftAtLaunch(cell, state)),
    );
  };
}
