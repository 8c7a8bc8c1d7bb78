// What `import ... from "searoom"` gives. docs/library.md describes it. It needs no database, so it runs on Node 20.
export type { Vec3 } from './autonomy/geometry/vector.ts';
export type { Route, Waypoint } from './autonomy/reporting/describe.ts';
export type { PointOccupancy } from './autonomy/mapping/point-query.ts';
export { readMission } from './formats/mission-file.ts';
export { OccupancyMap } from './library/occupancy-map.ts';
export {
  collisionRisks,
  defineMission,
  planRoute,
  type Belief,
  type MissionInput,
  type Plan,
} from './library/planning.ts';
export { SubmapMap } from './library/submap-map.ts';
export { InputError } from './mission/input-error.ts';
export type { Mission } from './mission/schema.ts';
