import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { common, minimal } from 'node-mavlink';
import { stringify } from 'yaml';
import { readBeliefs } from '../../core/formats/beliefs-file.ts';
import { readLas } from '../../core/formats/maps/las.ts';
import { readMap } from '../../core/formats/maps/read-map.ts';
import { readMission } from '../../core/formats/mission-file.ts';
import { writeBt } from '../../core/formats/octomap-bt.ts';
import { writeQgcPlan } from '../../core/formats/plans/qgc-plan.ts';
import { readPlan } from '../../core/formats/plans/read-plan.ts';
import { Frame, Framer, FrameSplitter, message } from '../../core/link/mavlink/frames.ts';
import { Telemetry } from '../../core/link/mavlink/telemetry.ts';
import { detectEcho } from '../../core/link/ping360/echo.ts';
import { encodePing, PingDecoder } from '../../core/link/ping360/protocol.ts';
import { RosReader } from '../../core/link/ros/reader.ts';
import { writeOdometry, writeOffset } from '../../core/link/ros/odometry.ts';
import { writeLaserScans, writePointCloud } from '../../core/link/ros/ranges.ts';
import { intakeFor, navigationAt } from '../../core/logs/log.ts';
import { importFile } from '../../core/review/import-file.ts';
import { Store } from '../../core/store/store.ts';
import { CALIBRATION_COURSE } from '../support/courses.ts';
import { dataflashOf, db3Of, ulogOf, wallDrive } from '../support/made-logs.ts';
import { boxMesh, MESH_FILES } from '../support/meshes.ts';
import { driveBag, driveCarmen, driveMcap } from '../support/ros-logs.ts';
import { beamMessage, pingViewerLog, timed } from '../support/sonar-logs.ts';
import { asciiGridOf, GPX_ROUTE, KML_FENCE, lasOf } from '../support/surveys.ts';

/** A listener that throws if a parser lets through a pose that is not a number. */
const strict = {
  navigation({ position, yaw, t }) {
    if (![...position, yaw, t].every(Number.isFinite)) throw new Error(`a navigation at ${position}, ${yaw}, ${t}`);
  },
  scan({ pose }) {
    if (![...pose.position, pose.yaw].every(Number.isFinite))
      throw new Error(`a scan from ${pose.position}, ${pose.yaw}`);
  },
};

/** Each parser of ours, as `[name, a sound input, a function that reads an input]`. Files go into `folder`. */
export async function fuzzTargets(folder) {
  const store = new Store(join(folder, 'fuzz.db'));
  const file = (name, seed, read) => [
    name,
    Buffer.from(seed),
    (bytes) => (writeFileSync(join(folder, name), bytes), read(join(folder, name))),
  ];
  const map = (path) => readMap(path, { resolution: 2, mayRecentre: true });
  const plan = (path) => readPlan(path, { warn() {} });
  const log = async (path) => {
    const { run } = await importFile(store, path, { resolution: 0.5, maxRange: 10 });
    if (run) store.db.prepare('DELETE FROM runs').run();
  };
  const box = boxMesh([0, 0, 0], [3, 4, 5]);
  const mission = {
    ...CALIBRATION_COURSE,
    origin: { lat: 60, lon: 5 },
    keep_out: [
      {
        polygon: [
          [5, 5],
          [9, 5],
          [9, 9],
        ],
      },
    ],
  };
  writeFileSync(join(folder, 'seed.obj'), MESH_FILES.obj(box));
  writeFileSync(join(folder, 'seed.pgm'), 'P2 2 2 255 0 255 205 0');
  writeFileSync(join(folder, 'image.yaml'), 'image: a.pgm\nresolution: 1\norigin: [0, 0, 0]');

  const framer = new Framer(1, 1);
  const frames = [0, 100, 200].flatMap((timeBootMs) =>
    [
      message(minimal.Heartbeat, { autopilot: 3, type: 12 }),
      message(common.Attitude, { timeBootMs, yaw: 1 }),
      message(common.LocalPositionNed, { timeBootMs, x: 1, y: 2, z: 3 }),
      message(common.DistanceSensor, {
        timeBootMs,
        currentDistance: 200,
        maxDistance: 900,
        orientation: 100,
        quaternion: [1, 0, 0, 0],
      }),
      message(common.ObstacleDistance, { increment: 5, maxDistance: 1000, distances: Array(72).fill(300) }),
    ].map((data) => framer.write(data)),
  );
  const odometry = framer.write(
    message(common.Odometry, {
      timeUsec: 300_000n,
      frameId: 1,
      x: 1,
      q: [1, 0, 0, 0],
      poseCovariance: Array(21).fill(0.1),
      quality: 1,
    }),
  );
  const hear = (all) => {
    const { intake, sensor } = intakeFor(strict, 10);
    const telemetry = new Telemetry(intake, sensor);
    all.forEach((frame, i) => telemetry.read(frame, true, i / 50));
  };
  // A mutated frame fails its checksum, so its fields are fuzzed behind that.
  const fields = (whole) => [
    `MAVLink ${new Frame(whole).name}`,
    whole.subarray(10, -2),
    (bytes) => {
      const changed = Buffer.from(whole);
      bytes.copy(changed, 10, 0, whole.length - 12);
      hear([...frames.slice(0, 8), changed, ...frames.slice(10)].map((each) => new Frame(each)));
    },
  ];

  const profile = () => new Uint8Array(120).fill(255, 0, 6).fill(150, 80, 90);
  const sonarBeam = (angle) => beamMessage(angle, 4, profile, 'autoDeviceData', 120);

  const [header, beams] = [{ stamp: { secs: 1, nsecs: 0 }, frame_id: 'sensor' }, Float32Array.of(1, 2, 0, 2, 2, 0)];
  const pose = {
    ...navigationAt(0, { position: [1, 2, 3], yaw: 1, pitch: 0, roll: 0 }),
    covariance: Array(36).fill(0.5),
  };
  const published = {
    transforms: writeOffset([1, 2, 3], header),
    odometry: writeOdometry(pose, { ...header, frame_id: 'odom' }),
    laserScan: writeLaserScans(beams, header, 10)[0],
    pointCloud: writePointCloud(beams, header),
  };

  return [
    file('a.yaml', stringify(mission), readMission),
    file('beliefs.json', '[{"mean":[1,2,3],"covariance":[1,0,0,0,1,0,0,0,1]}]', readBeliefs),
    file(
      'a.plan',
      JSON.stringify(
        JSON.parse(
          writeQgcPlan(
            mission,
            [
              [0, 0, -2],
              [20, 0, -2],
            ],
            'a.plan',
          ),
        ),
      ),
      plan,
    ),
    file(
      'a.waypoints',
      'QGC WPL 110\n0\t1\t0\t16\t0\t0\t0\t0\t60\t5\t10\t1\n1\t0\t3\t16\t0\t2\t0\t0\t60.001\t5\t20\t1\n',
      plan,
    ),
    file(
      'a.geojson',
      '{"type":"FeatureCollection","features":[{"geometry":{"type":"LineString","coordinates":[[5,60,-2],[5.001,60]]},"properties":{"radius":2}},{"geometry":{"type":"MultiPolygon","coordinates":[[[[5.1,60],[5.2,60],[5.2,60.1]]]]}}]}',
      plan,
    ),
    file('goals.csv', 'Goals\nname;lat;lon;depth\n"A; b";60°0,5\'N;5,1;2\nB;60,01;5,11;3\n', plan),
    file('a.kml', KML_FENCE, plan),
    file('a.kmz', zipSync({ 'doc.kml': Buffer.from(KML_FENCE) }, { mtime: '2020-01-01' }), plan),
    file('a.gpx', GPX_ROUTE, plan),
    file('a.fen', '60 5\n60 5.1\n60.1 5\n59.9 4.9\n60 5.1\n', plan),
    file(
      'fence.txt',
      `QGC WPL 110\n${['60 5', '60 5.1', '60.1 5'].map((at) => `0 0 0 5001 3 0 0 0 ${at} 0 1\n`).join('')}`,
      plan,
    ),
    file(
      'a.asc',
      asciiGridOf(3, [1, 2], 4, (column, row) => (column === row ? -99 : -column)),
      map,
    ),
    // Its thread is slow to start, and would word any error as damage. So the reader is called here.
    file(
      'a.las',
      lasOf(
        [
          [500_000, 4e6, 1],
          [500_009, 4e6, 2],
        ],
        { 3072: 32631 },
      ),
      (path) =>
        readLas(path, { mayRecentre: true }).catch((error) => (error.name === 'InputError' ? undefined : map(path))),
    ),
    file('a.xyz', '0 0 -5\n10 0 -6\n0 10 -7\n10 10 -5\n', map),
    file('a.bt', writeBt(map(join(folder, 'seed.obj'))), map),
    file(
      'a.ot',
      Buffer.concat([
        Buffer.from('# Octomap OcTree file\nid OcTree\nsize 17\nres 2\ndata\n'),
        ...Array(16).fill(Buffer.of(0, 0, 128, 63, 1)),
        Buffer.of(0, 0, 128, 63, 0),
      ]),
      map,
    ),
    file(
      'a.pcd',
      'FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH 2\nHEIGHT 1\nPOINTS 2\nDATA ascii\n1 2 3\n4 5 6\n',
      map,
    ),
    file(
      'packed.pcd',
      Buffer.from(
        'FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS 2\nDATA binary_compressed\n\x08\0\0\0\x18\0\0\0\x03\0\0\x80\x3f\xe0\x0b\x03',
        'latin1',
      ),
      map,
    ),
    ...Object.entries(MESH_FILES).map(([ending, make]) => file(`a.${ending}`, make(box), map)),
    file('map.yaml', 'image: seed.pgm\nresolution: 0.5\norigin: [1, 2, 0.3]\nnegate: 0\nfree_thresh: 0.2', map),
    file('a.pgm', readFileSync(join(folder, 'seed.pgm')), () => map(join(folder, 'image.yaml'))),
    file('node.log', 'NODE 0 0 0 0 0 0\n1 2 0\n2 2 0\nNODE 1 0 0 0 0 1\n1 2 0\n', log),
    file('carmen.log', driveCarmen(0.2), log),
    file('carmen.log.gz', gzipSync(driveCarmen(0.2)), log),
    file('a.tlog', Buffer.concat(frames.flatMap((frame) => [Buffer.alloc(8), frame])), log),
    ...['none', 'lz4'].map((packing) => file(`${packing}.bag`, driveBag(0.3, packing), log)),
    file('flash.bin', dataflashOf(0.3), log),
    file('a.ulg', ulogOf(0.3), log),
    file('a.db3', db3Of(wallDrive({ seconds: 0.4 })), log),
    file('sonar.bin', pingViewerLog(timed([199, 200, 201].map(sonarBeam))), log),
    file('a.mcap', await driveMcap(0.3, 'none'), log),
    file(
      'own.mcap',
      readFileSync(join(import.meta.dirname, '..', 'store', 'fixtures', 'format-1.mcap')).subarray(0, 9000),
      log,
    ),
    ['MAVLink stream', Buffer.concat(frames), (bytes) => hear(new FrameSplitter().push(bytes))],
    ...[...frames.slice(11), odometry].map(fields),
    [
      'Ping360 stream',
      encodePing(
        'deviceData',
        {
          mode: 1,
          gain: 1,
          angle: 9,
          transmitDuration: 9,
          samplePeriod: 400,
          frequency: 750,
          samples: 200,
          length: 200,
        },
        new Uint8Array(200).fill(99, 120),
      ),
      (bytes) => (new PingDecoder().push(bytes), detectEcho(bytes, 0.01).range),
    ],
    [
      'ROS messages',
      Buffer.from(JSON.stringify(published)),
      (bytes) => {
        const { intake, sensor } = intakeFor({ ...strict }, 10, (text) => {
          if (/a (navigation at|scan from)/.test(text)) throw new Error(text);
        });
        const reader = new RosReader(intake, sensor);
        for (const role of Object.keys(published)) reader.read(role, role, parsed(bytes)?.[role], 0);
      },
    ],
  ];
}

function parsed(bytes) {
  try {
    return JSON.parse(bytes);
  } catch {
    return undefined;
  }
}
