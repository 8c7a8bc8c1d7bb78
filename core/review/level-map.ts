import type { Box } from '../autonomy/geometry/vector.ts';
import type { Mission } from '../mission/schema.ts';
import type { RunDigest } from './run-digest.ts';

/** The share of beams that may slope, as when a robot rocks. */
const FEW = 0.1;

/**
 * A run's mission and map, fit to plan on. A sensor that scans one level maps a slice of each wall, and nothing of the
 * floor, so a planner that may climb would go under both. If the run kept to one level, so does the plan, and each
 * mapped cell stands for a wall as tall as the vehicle can reach.
 */
export function fitToPlanOn(digest: RunDigest, mission: Mission): { mission: Mission; boxes: Box[] } {
  const { beams, boxes, track } = digest;
  const { vehicle, start, goals, map } = mission;
  const level = start.position[2];
  const leeway = vehicle.radius + map.resolution;
  const keepsLevel =
    track.every(({ position }) => Math.abs(position[2] - level) <= leeway) &&
    goals.every(({ position, radius, altitude }) => !altitude && Math.abs(position[2] - level) < radius);
  if (beams.all === 0 || beams.sloping > FEW * beams.all || !keepsLevel) return { mission, boxes };
  return {
    mission: { ...mission, vehicle: { ...vehicle, model: 'unicycle' } },
    boxes: boxes.map(({ min, max }) => ({
      min: [min[0], min[1], Math.min(min[2], level - leeway)],
      max: [max[0], max[1], Math.max(max[2], level + leeway)],
    })),
  };
}
