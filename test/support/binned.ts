import { readObstacleDistance } from '../../core/link/mavlink/ranges.ts';
import { obstacleDistances } from '../../core/sim/mavlink-reports.ts';

/** A lidar's scan, as it is after a trip through OBSTACLE_DISTANCE. */
export function binned(scan, vehicle) {
  const ring = obstacleDistances(scan, vehicle).find(({ angleOffset }) => angleOffset < 0);
  const { points, beamWidth } = readObstacleDistance(ring, vehicle.sensor);
  return { ...scan, points, beamWidth };
}
