// Maps a wall from one scan, checks two beliefs against it, and plans round it.
import { collisionRisks, defineMission, OccupancyMap, planRoute } from 'searoom';

const map = new OccupancyMap(0.25);
const wall = [];
for (let y = -4; y < 4; y += 0.1) for (let z = -4; z < 0; z += 0.1) wall.push([10.1, y, z]);
map.insertScan([0, 0, -2], wall);

const mission = defineMission({
  bounds: { min: [-5, -12, -4], max: [25, 12, 0] },
  start: { position: [0, 0, -2], heading: 90 },
  goals: [{ position: [20, 0, -2], radius: 2 }],
  p_safe: 0.99,
  vehicle: { profile: 'auv', radius: 0.8 },
});

const covariance = [0.04, 0, 0, 0, 0.04, 0, 0, 0, 0.04];
const beliefs = [5, 9].map((x) => ({ mean: [x, 0, -2], covariance }));
const { route, reason } = planRoute(mission, { map });

console.log(
  JSON.stringify({
    wall: map.stateAt([10.1, 0, -2]),
    risks: collisionRisks(mission, beliefs, { map }),
    length: route?.length,
    reason,
  }),
);
