import { countUpTo } from '../autonomy/geometry/in-time.ts';
import { blend, transform, untransform, type Transform } from '../autonomy/geometry/transform.ts';
import { add, RADIANS_PER_DEGREE, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { PastFrame } from '../autonomy/localisation/positioning.ts';
import type { LoggedFrame, NavigationEvent, TrackEvent } from './events.ts';

/** A turn is logged so finely that it moves a point 100 km out by a millimetre. */
export function loggedTurn(turn: number): number {
  return Number((turn / RADIANS_PER_DEGREE).toFixed(6)) + 0;
}

export function loggedFrame({ t, offset, turn = 0 }: PastFrame): LoggedFrame {
  return [t, ...(offset.map((value) => Number(value.toFixed(3)) + 0) as Vec3), loggedTurn(turn)];
}

/** Where the odometry frame, and so the map, lay in the world by that event. */
export function frameOf({ offset = [0, 0, 0], turn = 0 }: Partial<NavigationEvent> = {}): Transform {
  return { offset, turn: turn * RADIANS_PER_DEGREE };
}

/** An event as it would have been logged without localisation. */
export function asReported(event: NavigationEvent): NavigationEvent {
  const { reported, turn = 0, heading } = event;
  if (!reported) return event;
  const position = add(untransform(event.position, frameOf(event)), reported.offset);
  return { ...event, ...reported, position, heading: heading + turn, turn: undefined, reported: undefined };
}

/** Where the vehicle was, by all that a run's `track` events have said. */
export class Hindsight {
  private readonly frames: PastFrame[];

  constructor(events: readonly TrackEvent[]) {
    const latest = new Map(events.flatMap(({ frames }) => frames.slice(0, -1)).map((frame) => [frame[0], frame]));
    this.frames = [...latest.values(), ...(events.at(-1)?.frames.slice(-1) ?? [])]
      .map(([t, x, y, z, turn]) => ({ t, ...frameOf({ offset: [x, y, z], turn }) }))
      .sort((a, b) => a.t - b.t);
  }

  /** The odometry frame at an event's time, as it acts at `place` in that frame. Where nothing has been learnt since, it is the event's own. */
  frameAt(event: Pick<NavigationEvent, 't' | 'offset' | 'turn'>, place: Vec3): Transform {
    const { frames } = this;
    const past = countUpTo(frames, event.t);
    const [before, after] = [frames[past - 1], frames[past]];
    if (!before || !after || event.turn === undefined) return frameOf(event);
    return blend(before, after, (event.t - before.t) / (after.t - before.t), place);
  }

  positionOf(event: NavigationEvent): Vec3 {
    if (this.frames.length === 0) return event.position;
    const place = untransform(event.position, frameOf(event));
    return transform(place, this.frameAt(event, place));
  }
}
