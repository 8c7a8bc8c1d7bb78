import { Manager } from '../../core/autonomy/manager/manager.ts';
import { loadPrior } from '../../core/formats/scenery.ts';
import { taskOf } from '../../core/mission/task-of.ts';

export const navigationAt = (t, position, more = {}) => ({
  t,
  position,
  yaw: 0,
  pitch: 0,
  roll: 0,
  velocity: [0, 0, 0],
  offset: [0, 0, 0],
  covariance: Array(36).fill(0),
  ...more,
});

/** A manager that a test feeds by hand, and all that it sends, says and reports. */
export function managed(mission) {
  const [sent, said, reports] = [[], [], []];
  const manager = new Manager(taskOf(mission), loadPrior(mission), 1, {
    send: (dispatch) => sent.push(dispatch),
    decide: (kind, text) => said.push({ kind, text }),
    report: (report) => reports.push(report),
    progress() {},
    finish: (kind, text) => said.push({ kind, text }),
  });
  const cycle = () => manager.cycle({ flying: sent.at(-1)?.id ?? 0, lookAhead: 1.5 });
  /** A level scan all round. `rangeOn` takes a bearing's cosine and sine. */
  const scan = (navigation, rangeOn = () => Infinity) => {
    const points = Array.from({ length: 360 }, (_, degree) => {
      const [x, y] = [Math.cos, Math.sin].map((f) => f((degree * Math.PI) / 180));
      const range = Math.min(99, rangeOn(x, y));
      return [x * range, y * range, 0];
    });
    manager.sense({ t: navigation.t, pose: navigation, points: Float32Array.from(points.flat()) });
  };
  /** Where the last dispatch puts the vehicle at `t`. */
  const due = (t) => {
    const { start, states } = sent.at(-1);
    const { x, y, z, vx, vy, vz } = states[Math.min(states.length - 1, Math.round(10 * (t - start)))];
    return { position: [x, y, z], velocity: [vx, vy, vz] };
  };
  return { manager, sent, said, reports, cycle, scan, due };
}
