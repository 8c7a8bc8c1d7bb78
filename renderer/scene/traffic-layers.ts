import type { Layer } from '@deck.gl/core';
import { add, lerp, norm, scaled, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Encounter } from '../../core/autonomy/reporting/encounters.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { craftAt } from '../../core/mission/traffic.ts';
import type { Label } from './labels.ts';
import { faded, type Palette } from './palette.ts';
import { circle, lines, ON_TOP, prism, rectangle, toward } from './shapes.ts';
import { Surface } from './surface.ts';

/** An arrow's head is this share of its length, up to this many metres, and opens by this many radians. */
const [HEAD_SHARE, MAX_HEAD, HEAD_ANGLE] = [0.25, 0.8, 0.45];
/** A track's corridor widens by this many sigmas, which hold it 95 times in 100. */
const SPREAD_SIGMAS = 2;

/** Seconds that a craft's arrow stands for: the vehicle's time to go as far as it sees. */
export const arrowSecondsOf = ({ vehicle }: Mission): number => vehicle.sensor.range / vehicle.max_speed;

function arrow(from: Vec3, to: Vec3): Vec3[][] {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const [back, head] = [Math.atan2(-dy, -dx), Math.min(MAX_HEAD, HEAD_SHARE * norm(dx, dy, 0))];
  return [
    [from, to],
    [toward(to, back - HEAD_ANGLE, head), to, toward(to, back + HEAD_ANGLE, head)],
  ];
}

/** The simulator's craft, `t` seconds after launch. Before a run, each has an arrow for its velocity. */
export function craftLayers(mission: Mission, t: number | undefined, palette: Palette): Layer[] {
  // In a run, the traffic's own colour is kept for what the vehicle has found.
  const colour = t === undefined ? palette.traffic : palette.world;
  const { traffic = [] } = mission.world;
  if (traffic.length === 0) return [];
  const boxes = traffic.map((craft) => craftAt(craft, t ?? 0));
  const decks = new Surface();
  for (const box of boxes)
    decks.flat(rectangle(box, lerp(box.min, box.max, 0.5)[2]), colour, t === undefined ? 0.7 : 0.35);
  const arrows = traffic.flatMap(({ position, velocity }) =>
    arrow(position, add(position, scaled(velocity, arrowSecondsOf(mission)))),
  );
  return [
    decks.layer('craft', ON_TOP),
    lines(
      'craft edges',
      boxes.flatMap((box) => prism(rectangle(box, 0), box.min[2], box.max[2])),
      faded(colour, 0.8),
      1,
    ),
    ...(t === undefined ? [lines('craft arrows', arrows, colour, 2.5)] : []),
  ];
}

/** Where a track is `seconds` after its report: its outline, and its middle. */
function placeOf({ outline, velocity: [east, north] }: Encounter, seconds: number): { corners: Vec3[]; middle: Vec3 } {
  const corners = outline.map((corner) => add(corner, [east * seconds, north * seconds, 0]));
  const extreme = (pick: typeof Math.min): Vec3 =>
    [0, 1, 2].map((axis) => pick(...corners.map((each) => each[axis]))) as Vec3;
  return { corners, middle: lerp(extreme(Math.min), extreme(Math.max), 0.5) };
}

/** Each track `age` seconds after its report, the corridor that it is predicted to take, and its closest approach. */
export function encounterLayers(encounters: Encounter[], age: number, radius: number, palette: Palette): Layer[] {
  return encounters.flatMap((encounter) => {
    const { id, horizon, sigmas, closest, velocity, isThreat } = encounter;
    const colour = isThreat ? palette.keepOut : palette.traffic;
    const [now, then, end] = [age, closest.seconds, horizon].map((seconds) => placeOf(encounter, seconds));
    const aside = Math.atan2(velocity[0], -velocity[1]);
    const half = Math.max(
      ...now.corners.map(([x, y]) => (x - now.middle[0]) * Math.cos(aside) + (y - now.middle[1]) * Math.sin(aside)),
    );
    const edge = (side: number): Vec3[] =>
      [now, end].map(({ middle }, i) => toward(middle, aside, side * (half + SPREAD_SIGMAS * sigmas[i])));
    const fill = new Surface().flat([...edge(1), ...edge(-1).reverse()], colour, [0.22, 0.04, 0.04, 0.22]);
    now.corners.forEach((corner, i) =>
      fill.flat([now.middle, corner, now.corners.at(i - 1)!, now.middle], colour, 0.5),
    );
    const closed = ({ corners }: typeof now): Vec3[] => [...corners, corners[0]];
    const meeting =
      closest.seconds > age ? [closed(then), circle(closest.own, radius), [closest.own, then.middle]] : [];
    return [
      fill.layer(`track ${id}`, ON_TOP),
      lines(`track ${id} outline`, [closed(now), ...arrow(now.middle, end.middle)], colour, 2),
      lines(`track ${id} closest`, meeting, faded(colour, 0.85), 1.2),
    ];
  });
}

export function encounterLabels(encounters: Encounter[], age: number): Label[] {
  return encounters.flatMap((encounter) => {
    const { id, closest, isThreat } = encounter;
    const { corners, middle } = placeOf(encounter, age);
    const radius = Math.max(...corners.map(([x, y]) => norm(x - middle[0], y - middle[1], 0)));
    const meeting = {
      position: closest.own,
      text: `${closest.gap.toFixed(1)} m in ${Math.round(closest.seconds - age)} s`,
    };
    return [
      { position: middle, radius, text: `${isThreat ? '⚠ ' : ''}Track ${id}` },
      ...(closest.seconds > age ? [meeting] : []),
    ];
  });
}
