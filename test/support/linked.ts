import { Timeline } from '../../core/events/timeline.ts';
import { launch } from '../../core/run/launch.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';

/** A run on a simulated vehicle in this process, so that its truth can be watched even while the link is down. */
export async function linkedRun(store, mission, { query, attended, ...options } = {}) {
  const settings = { port: 0, seed: 1, speed: 20, ...options };
  const vehicle = await serveVehicle(mission, settings);
  const ticks = [];
  vehicle.rig.watchers.push(({ truth, attitude, collided, navigation: { t } }) =>
    ticks.push({ t, truth, yaw: attitude.yaw, collided, resting: vehicle.rig.simulator.resting }),
  );
  const link = query ? `${vehicle.url}${vehicle.url.includes('?') ? '&' : '?'}${query}` : vehicle.url;
  const run = await launch(store.runs, mission, { seed: settings.seed, link, attended });
  const timeline = new Timeline();
  run.recorder.onEvent = (event) => timeline.append(event);
  const alerts = () => timeline.feed.filter(({ type }) => type === 'alert').map(({ text }) => text);
  const close = async () => {
    const closed = run.interrupt('it is over');
    await Promise.all([closed, run.ended]);
    await vehicle.close();
  };
  return { run, vehicle, ticks, timeline, alerts, close };
}

/** Every way of linking, as options for `linkedRun`. */
export const LINKS = {
  'ROS trajectories': {},
  'ROS velocities': { query: 'command=velocity' },
  'ROS poses': { query: 'command=pose' },
  foxglove_bridge: { protocol: 'foxglove' },
  ArduSub: { protocol: 'mavlink', autopilot: 'sub' },
  'ArduSub with a Ping360': { protocol: 'mavlink', autopilot: 'sub', ping360: true },
  Rover: { protocol: 'mavlink', autopilot: 'rover' },
  'Copter over TCP': { protocol: 'mavlink', autopilot: 'copter', tcp: true },
  // The station fills in for lost reports ten times a wall-clock second, which must beat PX4's time-out of 1 s.
  PX4: { protocol: 'mavlink', autopilot: 'px4', speed: 3 },
};
