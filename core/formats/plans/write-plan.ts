import { toGeographic } from '../../mission/local-frame.ts';
import type { Mission } from '../../mission/schema.ts';
import { isTask } from '../../mission/task-goals.ts';
import { originOf, writeQgcWaypoints } from './qgc-plan.ts';
import { itemsOf } from './waypoints.ts';
import { writeWpl } from './wpl.ts';

const NO_AVOIDANCE =
  'It holds the goals, and not the route between them. An autopilot flies straight from one to the next.';
const NO_SETTINGS = 'Left out: the risk limits, the vehicle’s figures and the obstacles.';

/** A mission's goals as a `.plan`, or else as a `QGC WPL 110` list. `notes` say what that format cannot hold. */
export function writePlan(mission: Mission, file: string): { text: string; notes: string[] } {
  const { bounds, goals, start, vehicle, keep_out, surveys } = mission;
  const origin = originOf(mission, file);
  const listed = (things: unknown[]): string => new Intl.ListFormat('en-GB').format(things.filter(Boolean) as string[]);
  const own = [
    'the profile',
    'the start’s height',
    'its heading',
    goals.some(({ name }) => name) && 'the goals’ names',
    goals.some(({ straight, survey }) => straight && survey === undefined) && 'which legs are straight',
  ];
  const lost = [
    goals.some(({ altitude }) => altitude) && 'Left out: the altitudes over the bottom. Those goals are at their z.',
    goals.some(isTask) && 'Left out: the inspections and explorations. Each is only a waypoint, where it begins.',
    goals.some(({ if_blocked }) => if_blocked) && 'Left out: what to do if a goal is blocked.',
  ].filter((note) => note !== false);
  if (/\.plan$/i.test(file))
    return {
      text: writeQgcWaypoints(mission, goals, file, {
        profile: vehicle.profile,
        z: start.position[2],
        heading: start.heading,
        heights: [bounds.min[2], bounds.max[2]],
      }),
      notes: [
        NO_AVOIDANCE,
        NO_SETTINGS,
        ...lost,
        `Left out: the heights of ${listed(['the geofence', keep_out.length && 'the keep-out zones'])}, as other stations read it.`,
        `Kept for Searoom only, and lost if another station saves the file: ${listed(own)}.`,
      ],
    };
  const onEarth = ([x, y]: number[]): number[] => Object.values(toGeographic([x, y], origin));
  const areas = ['the geofence', keep_out.length && 'the keep-out zones', surveys?.length && 'the surveys’ areas'];
  return {
    text: writeWpl(onEarth(start.position), itemsOf(goals, onEarth, vehicle.model === 'fixed-wing')),
    notes: [NO_AVOIDANCE, NO_SETTINGS, ...lost, `Left out: ${listed(areas)}.`, `Left out: ${listed(own)}.`],
  };
}
