import { readMission } from '../../core/formats/mission-file.ts';
import { rehearse } from '../../core/run/rehearsal.ts';
import { example, percent, sharedIfPresent, table } from './harness.ts';

export default async function ({ full }) {
  const building = ['office', 'corridor'].filter((name) => sharedIfPresent(`missions/${name}.yaml`));
  const cases = [
    ['breakwater, p_mission 0.999', { ...example('breakwater'), p_mission: 0.999 }, 300],
    ['canyon, p_mission 0.999', example('canyon'), 300],
    ['stairwell', example('stairwell'), 20],
    ['dead end', example('dead-end'), 20],
    ...building.map((name) => [`building 079, ${name}`, readMission(sharedIfPresent(`missions/${name}.yaml`)), 20]),
  ];
  const rows = [];
  for (const [name, mission, runs] of cases) {
    const { reached, inside_goal, collided, ...summary } = await rehearse(mission, {
      runs: full ? runs : runs / 10,
      seed: 1,
    });
    rows.push({
      mission: name,
      runs: summary.runs,
      reached,
      'truly in the goal': inside_goal,
      collided,
      'collision-free, at least': percent(summary.collision_free_lower_bound),
    });
  }
  table(rows);
}
