// One run on real firmware, flown by the command line as a user would.
import { spawn } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../../core/autonomy/geometry/random.ts';
import { listenUdp } from '../../../core/link/datagrams.ts';
import { servePing360 } from '../../../core/sim/ping360-server.ts';
import { Radio } from '../../../core/sim/radio.ts';
import { Store } from '../../../core/store/store.ts';
import { laid } from '../../support/tasks.ts';
import { searoom } from '../gazebo/trial.ts';
import { scratch } from '../harness.ts';
import { Deck } from './deck.ts';
import { FIRMWARES } from './firmwares.ts';

/** Seconds for which the vehicle is watched once Searoom has gone, and after an upset. */
const [AFTER_RUN, AFTER_UPSET] = [5, 20];

const listen = (port = 0) => listenUdp({ host: '127.0.0.1', port });

/** Carries datagrams between the autopilot and Searoom, through `radio`. */
function relay(toAutopilot, toStation, radio) {
  const ports = new Map();
  for (const [from, to, way] of [
    [toAutopilot, toStation, 'from'],
    [toStation, toAutopilot, 'to'],
  ])
    from.on('message', (bytes, { port }) => {
      ports.set(from, port);
      if (ports.has(to)) radio.carry(() => to.send(bytes, ports.get(to), '127.0.0.1'), way);
    });
}

/**
 * `upset` is called with the deck and the link's impairment once `when` holds of the truth. The result has the `truths`
 * from the launch on, and the time of the upset. `sticks` are the rows of a recorded pilot.
 */
export async function fly({
  name,
  folder,
  instance,
  speed,
  seed,
  keys,
  parameters,
  link = {},
  ping360,
  syncs = seed % 2 === 1,
  when,
  upset,
  sticks,
}) {
  const [firmware, mission, work] = [FIRMWARES[name], laid(keys), mkdtempSync(join(scratch, 'sitl-'))];
  const fixed = firmware.ports?.(instance) ?? {};
  const sockets = await Promise.all([listen(fixed.station), listen(fixed.deck), listen()]);
  const [station, own, front] = sockets.map((socket) => socket.address().port);
  const { heading, position } = mission.start;
  const { file, args, env } = firmware.command({
    folder,
    work,
    ports: { station, deck: own },
    instance,
    speed,
    heading,
    parameters,
  });
  const child = spawn(file, args, { cwd: work, env: { ...process.env, ...env }, stdio: 'ignore', detached: true });
  const stop = () => child.exitCode === null && process.kill(-child.pid, 'SIGKILL');
  process.on('exit', stop);
  const deck = new Deck(sockets[1], firmware, mission, { seed, syncs, ping360, dials: fixed.dials });
  const impairment = { ...link };
  const radio = new Radio(impairment, new Random(seed, 4));
  relay(sockets[0], sockets[2], radio);
  let [radioAt, sonar, upsetAt] = [0];
  sockets[1].on('message', () => deck.t > radioAt && (radio.advance(deck.t - radioAt, deck.t), (radioAt = deck.t)));
  try {
    await deck.connect();
    await firmware.prepare(deck, position[2]);
    await firmware.setSpeed(deck, speed);
    deck.isSensing = true;
    const rig = {
      options: { seed },
      mission,
      radio,
      simulator: deck,
      watchers: deck.watchers,
      receive: (obey) => radio.carry(obey),
    };
    if (ping360) sonar = await servePing360(rig);
    const launched = deck.truths.length;
    deck.watchers.push(({ truth }) => {
      if (upsetAt === undefined && when?.(truth)) upset(deck, impairment, (upsetAt = truth.t));
    });
    const [missionFile, database] = [join(work, 'mission.json'), join(work, 'run.db')];
    writeFileSync(missionFile, JSON.stringify({ ...keys, world: undefined }));
    const url = `udp://127.0.0.1:${front}?anchor=start${sonar ? `&ping360=127.0.0.1:${sonar.port}` : ''}`;
    if (sticks) writeFileSync(join(work, 'pilot.csv'), sticks.join('\n'));
    const pilot = sticks ? ['--pilot', join(work, 'pilot.csv')] : [];
    const run = await searoom('run', missionFile, '--link', url, '--seed', seed, '--db', database, ...pilot);
    const end = Math.max(deck.t + AFTER_RUN, (upsetAt ?? 0) + AFTER_UPSET);
    await deck.until('the end', () => deck.t > end);
    const store = new Store(database);
    const events = [...store.runs.log(run.run)];
    store.close();
    return { ...run, mission, events, truths: deck.truths.slice(launched), upsetAt, texts: deck.texts };
  } finally {
    stop();
    process.off('exit', stop);
    sockets.forEach((socket) => socket.removeAllListeners('message').close());
    sonar?.close();
  }
}
