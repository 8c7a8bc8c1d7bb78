import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { readMission } from '../../core/formats/mission-file.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';
import { Store } from '../../core/store/store.ts';
import { BIN, serving } from './cli.ts';

const STARTERS = {
  async run(file, link, db) {
    const child = spawn(process.execPath, [BIN, 'run', file, '--link', link, '--db', db], { stdio: 'ignore' });
    return () => (child.kill('SIGKILL'), once(child, 'exit'));
  },
  async serve(file, link, db) {
    const { url, stop } = await serving('serve', '--no-open', '--db', db);
    const socket = new WebSocket(url.replace('http', 'ws').replace('/?', '/api?')).on('error', () => {});
    await once(socket, 'open');
    socket.send(
      JSON.stringify({ id: 1, method: 'launch', params: { mission: readMission(file), seed: 1, speed: 1, link } }),
    );
    return () => stop('SIGKILL');
  },
};

/** Flies a mission in real time by `command`, kills the station at `at` seconds, and reports what is left. */
export async function killedRun(file, db, { command, at, ...options }) {
  const { url, rig, close } = await serveVehicle(readMission(file), { port: 0, seed: 1, speed: 1, ...options });
  let began;
  rig.watchers.push(({ navigation }) => (began ??= navigation.t));
  const kill = await STARTERS[command](file, url, db);
  while (!(rig.simulator.time - began >= at)) await sleep(7);
  const [flown, wasMoving] = [rig.simulator.time - began, !rig.simulator.resting];
  await kill();
  await sleep(100);
  await close();
  // With nobody left to hear it, the rest need not take real time. A vehicle that ran on would meet the breakwater in it.
  for (let step = 0; step < 900; step++) rig.simulator.step();
  const store = new Store(db);
  const [{ id, outcome }] = store.runs.list();
  const events = [...store.runs.log(id)];
  const isSound = store.db.pragma('integrity_check', { simple: true }) === 'ok';
  store.close();
  const lost = flown - (events.findLast(({ type }) => type === 'navigation')?.t ?? 0);
  return {
    isSound,
    outcome,
    ends: events.at(-1).outcome,
    lost,
    wasMoving,
    stopped: rig.simulator.resting,
    collided: rig.simulator.observe().collided,
  };
}
