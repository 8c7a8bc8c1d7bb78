import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readLines } from '../../core/formats/lines.ts';
import { searoom } from '../support/cli.ts';
import { readTum, relationErrors } from '../support/relations.ts';
import { scratch, seconds, shared, table, times } from './harness.ts';
import { measured } from './measured.ts';

const MRPT_SETTINGS = '/usr/share/mrpt/config_files/icp-slam/icp-slam_demo_classic.ini';
/** The peer is given the best of these for each log: metres between matches and between insertions, and echoes skipped. */
const PEER_TRIES = [0, 0.2].flatMap((between) =>
  [0.3, 1.2].flatMap((inserted) => [1, 5].map((skipped) => ({ between, inserted, skipped }))),
);

/** `import --localise` and `export` of each raw log, scored by its hand-checked relations, beside MRPT's icp-slam. */
export default async function ({ full }) {
  const folder = shared('data/slam');
  const rows = [];
  for (const name of readdirSync(folder).filter((each) => each.endsWith('.clf.bz2'))) {
    const [log, listed] = [join(folder, name), join(folder, name.replace('.clf.bz2', '.relations'))];
    const relations = existsSync(listed) ? readFileSync(listed, 'utf8') : undefined;
    const scored = (poses) => relations && relationErrors(poses, relations);
    const scans = await scansOf(log);
    const duration = scans.at(-1).stamp - scans[0].stamp;
    const row = (by, errors, cost = {}) => ({
      log: name.split('.')[0],
      by,
      'mean error (m)': errors?.metres,
      '(degrees)': errors?.degrees,
      'against real time': cost.seconds && times(duration / cost.seconds),
      'peak memory (MB)': cost.megabytes,
    });
    if (relations)
      rows.push(row('odometry', scored(new Map(scans.map(({ stamp, pose }) => [stamp.toFixed(6), pose])))));
    const { poses, ...cost } = localised(name, log);
    rows.push(row('Searoom', scored(poses), cost));
    const peers = relations ? icpSlam(scans, full ? PEER_TRIES : PEER_TRIES.slice(-1)) : [];
    const [best] = peers.map((peer) => ({ ...peer, ...scored(peer.poses) })).sort((a, b) => a.metres - b.metres);
    if (best) rows.push(row(`icp-slam, best of ${peers.length}`, best, best));
  }
  table(rows);
}

/** Each FLASER line, with the robot's own pose and the stamp from its end. */
async function scansOf(log) {
  const lines = (await Array.fromAsync(readLines(log))).flat().filter((line) => line.startsWith('FLASER'));
  return lines.map((line) => {
    const [x, y, yaw, stamp] = line.trim().split(/\s+/).slice(-6).map(Number);
    return { line, stamp, pose: [x, y, yaw] };
  });
}

function localised(name, log) {
  const [db, out] = [join(scratch, 'measured.db'), join(scratch, 'poses.tum')];
  for (const file of [db, out]) rmSync(file, { force: true });
  const { status, stderr, ...cost } = measured('import', name, readFileSync(log), '--localise');
  const exported = searoom('export', 1, '--out', out, '--db', db);
  if (status || exported.status) throw new Error(stderr + exported.stderr);
  return { poses: readTum(readFileSync(out, 'utf8')), ...cost };
}

function icpSlam(scans, tries) {
  if (!existsSync(MRPT_SETTINGS)) return (console.log('The peer is skipped: it needs the package mrpt-apps.\n'), []);
  const run = (...[command, ...args]) => spawnSync(command, args, { cwd: scratch, stdio: 'ignore' });
  writeFileSync(join(scratch, 'peer.log'), scans.map(({ line }) => `${line}\n`).join(''));
  run('carmen2rawlog', '-q', '-w', '-i', 'peer.log', '-o', 'peer.rawlog');
  return tries.map(({ between, inserted, skipped }) => {
    const settings = {
      SHOW_PROGRESS_3D_REAL_TIME: 0,
      SAVE_3D_SCENE: 0,
      LOG_FREQUENCY: -1,
      localizationLinDistance: between,
      localizationAngDistance: 25 * between,
      insertionLinDistance: inserted,
      insertionAngDistance: 37.5 * inserted,
      corresponding_points_decimation: skipped,
    };
    const text = readFileSync(MRPT_SETTINGS, 'utf8').replace(/^(\w+)\s*=.*$/gm, (line, key) =>
      key in settings ? `${key}=${settings[key]}` : line,
    );
    writeFileSync(join(scratch, 'peer.ini'), text);
    const took = seconds(() => run('icp-slam', 'peer.ini', 'peer.rawlog'));
    // It logs a pose for each odometry reading, and then one for that reading's scan.
    const path = readFileSync(join(scratch, 'LOG_ICP-SLAM', 'log_estimated_path.txt'), 'utf8')
      .trim()
      .split('\n');
    const poses = scans.map(({ stamp }, i) => [stamp.toFixed(6), path[2 * i + 1].split(' ').slice(1).map(Number)]);
    return { poses: new Map(poses), seconds: took };
  });
}
