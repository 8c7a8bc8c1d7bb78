import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMission, writeMission } from '../../core/formats/mission-file.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { searoom } from '../support/cli.ts';
import { seeds } from '../support/flying.ts';
import { exampleFile, median, peer, scratch, sharedIfPresent, table, times } from './harness.ts';

function problemText(mission) {
  const { bounds, start, goals, pSafe, vehicle, map } = taskOf(mission);
  const { maxSpeed, maxTurnRate, maxPitch, maxPitchRate } = vehicle.limits;
  return [
    [bounds.min, bounds.max, start.position, goals[0].position, start.yaw, goals[0].radius, 1 - pSafe, vehicle.radius],
    [maxSpeed, maxTurnRate, maxPitch, maxPitchRate, vehicle.trackingSigma, vehicle.drift, map.resolution],
    mission.prior.boxes.map(({ min, max }) => [min, max]),
  ]
    .flat(3)
    .join(' ');
}

export default function ({ full }) {
  const [given, file] = [
    readMission(sharedIfPresent('missions/blocks.yaml') ?? exampleFile('blocks')),
    join(scratch, 'blocks.yaml'),
  ];
  // The peer, like the paper, knows no limit over the mission and no bias.
  writeFileSync(
    file,
    writeMission({ ...given, p_mission: 'none', vehicle: { ...given.vehicle, scale_error: 0, heading_bias: 0 } }),
  );
  const includes = readdirSync('/usr/include')
    .filter((name) => /^(ompl-|eigen3)/.test(name))
    .map((name) => `-I/usr/include/${name}`);
  const ompl = peer('planning', 'libompl-dev', [...includes, '-lompl']);
  const [runs, input] = [full ? 40 : 10, problemText(readMission(file))];
  const row = (planner, budget, lines) => {
    const solved = lines.filter((line) => line.solved);
    const middle = (key) => median(solved.map((line) => line[key]));
    return {
      planner,
      'budget (s)': budget,
      solved: `${solved.length} of ${lines.length}`,
      'first solution (s)': middle('first_solution_s'),
      'median length (m)': middle('length_m'),
    };
  };
  const theirs = (budget, count) =>
    row(
      'OMPL peer',
      budget,
      seeds(count).flatMap((seed) => ompl([budget, seed], input)),
    );
  const rows = [
    row('Searoom', 0.15, searoom('plan', file, '--runs', runs, '--budget', 0.15, '--json').lines),
    theirs(1.5, runs),
    theirs(0.15, runs),
    theirs(15, full ? 5 : 1),
  ];
  table(
    rows.map((each) => ({
      ...each,
      'against Searoom': times(each['first solution (s)'] / rows[0]['first solution (s)']),
    })),
  );
}
