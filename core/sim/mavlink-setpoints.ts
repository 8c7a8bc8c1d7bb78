import { common } from 'node-mavlink';
import { clamp, subtract, type Vec3 } from '../autonomy/geometry/vector.ts';
import { IGNORE } from '../link/mavlink/autopilots.ts';
import { swapNed, swapYaw } from '../link/ned.ts';
import type { Target } from './autopilot.ts';

type Given = common.SetPositionTargetLocalNed;
type Order = Omit<Target, 'timeout'>;

const uses = ({ typeMask }: Given, part: keyof typeof IGNORE): boolean => (typeMask & IGNORE[part]) === 0;

/** As ArduSub, Copter and PX4 read a setpoint. `offset` is their position less the simulator's own. */
export function readPositionTarget(given: Given, offset: Vec3): Order | undefined {
  const { x, y, z, vx, vy, vz, yaw, coordinateFrame } = given;
  if (coordinateFrame !== common.MavFrame.LOCAL_NED) return undefined;
  return {
    position: uses(given, 'position') ? subtract(swapNed([x, y, z]), offset) : undefined,
    velocity: uses(given, 'velocity') ? swapNed([vx, vy, vz]) : [0, 0, 0],
    yaw: uses(given, 'yaw') ? swapYaw(yaw) : undefined,
  };
}

/**
 * As Rover reads one, in `handle_set_position_target_local_ned`. A velocity is only a speed, and alone also a heading.
 * With a yaw or its rate, the speed is astern if its x is negative. `facing` is the vehicle's yaw.
 */
export function readRoverTarget(given: Given, offset: Vec3, facing: number, topSpeed: number): Order | undefined {
  const { vx, vy, coordinateFrame } = given;
  const [hasVelocity, hasYaw, hasRate] = (['velocity', 'yaw', 'yawRate'] as const).map((part) => uses(given, part));
  const isInBody = coordinateFrame === common.MavFrame.BODY_NED;
  if (!isInBody && coordinateFrame !== common.MavFrame.LOCAL_NED) return undefined;
  if (uses(given, 'position'))
    return isInBody ? undefined : { ...readPositionTarget(given, offset), velocity: [0, 0, 0] };
  if (uses(given, 'acceleration') || (hasYaw && hasRate) || !(hasVelocity || hasYaw || hasRate)) return undefined;
  const speed = hasVelocity ? clamp(Math.hypot(vx, vy), 0, topSpeed) : 0;
  const bearing = hasYaw ? given.yaw : Math.atan2(vy, vx);
  return {
    velocity: [0, 0, 0],
    surge: (hasYaw || hasRate) && vx < 0 ? -speed : speed,
    drive: 'ground',
    ...(hasRate ? { yawRate: -given.yawRate } : { yaw: isInBody ? facing - bearing : swapYaw(bearing) }),
  };
}
