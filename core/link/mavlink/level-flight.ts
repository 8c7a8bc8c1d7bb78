import { formatPlace } from '../../autonomy/geometry/vector.ts';
import { InputError } from '../../mission/input-error.ts';
import type { Mission } from '../../mission/schema.ts';
import { isMavlink } from '../address.ts';

/** Whether this vehicle could climb, but must hold its height over MAVLink, which carries ranges in one plane. */
export function mustFlyLevel({ vehicle }: Mission): boolean {
  const canTurnOnTheSpot = vehicle.min_speed === 0 && !vehicle.turning_radius;
  return vehicle.model !== 'unicycle' && canTurnOnTheSpot && vehicle.sensor.type !== 'scanning-sonar';
}

/** The mission as it is planned over MAVLink. */
export function levelled(mission: Mission): Mission {
  return mustFlyLevel(mission) ? { ...mission, vehicle: { ...mission.vehicle, model: 'unicycle' } } : mission;
}

/** The mission as it is flown over `link`, whether or not its goals can then be reached. */
export function flownOver(mission: Mission, link: string | undefined): Mission {
  return isMavlink(link) ? levelled(mission) : mission;
}

/** As `flownOver`, but a mission with a goal that its height cannot reach is refused. */
export function launchedOver(mission: Mission, link: string | undefined): Mission {
  const cause = isMavlink(link) ? whyNotLevel(mission) : undefined;
  if (cause) throw new InputError(cause);
  return flownOver(mission, link);
}

/** For the operator, if the vehicle must fly level. */
export function describeLevelFlight(mission: Mission): string | undefined {
  return mustFlyLevel(mission)
    ? `Over MAVLink this vehicle holds its height (z = ${mission.start.position[2]} m), since the link carries ranges in one plane.`
    : undefined;
}

/** Why a vehicle that must fly level cannot fly this mission. */
export function whyNotLevel(mission: Mission): string | undefined {
  const { goals, start } = mission;
  const following = mustFlyLevel(mission) ? goals.findIndex(({ altitude }) => altitude) : -1;
  if (following >= 0)
    return `goal ${following + 1} has an altitude, and over MAVLink the vehicle holds its height: remove it, or send point clouds over ROS`;
  const riseTo = ({ position }: Mission['goals'][number]): number => position[2] - start.position[2];
  const at = mustFlyLevel(mission) ? goals.findIndex((goal) => Math.abs(riseTo(goal)) >= goal.radius) : -1;
  if (at < 0) return undefined;
  const rise = riseTo(goals[at]);
  return `goal ${at + 1}, at ${formatPlace(goals[at].position)}, is ${Math.abs(rise).toFixed(1)} m ${rise > 0 ? 'above' : 'below'} the start, and over MAVLink the vehicle holds its height: move the goal to z = ${start.position[2]}, or send point clouds over ROS`;
}
