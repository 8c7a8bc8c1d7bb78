// Logs of our own making, in the forms that ROS 2, ArduPilot and PX4 write.
import definitions from '@foxglove/rosmsg-msgs-common';
import { MessageWriter } from '@foxglove/rosmsg2-serialization';
import Database from 'better-sqlite3';
import { common, minimal } from 'node-mavlink';
import { Framer, message } from '../../core/link/mavlink/frames.ts';

const stampOf = (seconds) => ({ sec: Math.floor(seconds), nanosec: Math.round(1e9 * (seconds % 1)) });
const turned = (yaw) => ({ x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) });

export const tf = (t, parent, child, x, y, yaw = 0, topic = '/tf') => [
  t,
  topic,
  'tf2_msgs/TFMessage',
  {
    transforms: [
      {
        header: { stamp: stampOf(t), frame_id: parent },
        child_frame_id: child,
        transform: { translation: { x, y, z: 0 }, rotation: turned(yaw) },
      },
    ],
  },
];

/**
 * A robot drives east at 1 m/s between x = 0 and 4, to and fro, toward a wall at x = 6.05 from y = -1 to 1. Its lidar is
 * mounted backwards, so the wall is behind the lidar's nose. Each message is `[time, topic, type, message]`.
 */
export function wallDrive({ seconds = 4, clockError = 0, nothing = Infinity, cloud = false, odometry = true } = {}) {
  const messages = [tf(100, 'base_link', 'laser', 0, 0, Math.PI, '/tf_static')];
  for (let i = 0; i <= 5 * seconds; i++) {
    const [t, x] = [100 + i / 5, 4 - Math.abs(((i / 5) % 8) - 4)];
    const header = { stamp: stampOf(t), frame_id: 'odom' };
    const pose = { pose: { position: { x, y: 0, z: 0 }, orientation: turned(0) } };
    messages.push(tf(t, 'odom', 'base_link', x, 0));
    if (odometry) messages.push([t, '/odom', 'nav_msgs/Odometry', { header, child_frame_id: 'base_link', pose }]);
    const bearings = Array.from({ length: 61 }, (_, beam) => 0.02 * (beam - 30));
    const ranges = bearings.map((b) => (Math.abs((6.05 - x) * Math.tan(b)) < 1 ? (6.05 - x) / Math.cos(b) : nothing));
    const fan = { angle_min: Math.PI - 0.6, angle_increment: 0.02, range_min: 0.1, range_max: 9.7, ranges };
    const points = Float32Array.from(Array.from({ length: 20 }, (_, n) => [6.05, n / 10 - 0.95, 0]).flat());
    const fields = ['x', 'y', 'z'].map((name, axis) => ({ name, offset: 4 * axis, datatype: 7, count: 1 }));
    const layout = { height: 1, width: 20, point_step: 12, row_step: 240, data: new Uint8Array(points.buffer) };
    messages.push(
      cloud
        ? [t, '/registered', 'sensor_msgs/PointCloud2', { header, fields, ...layout }]
        : [
            t,
            '/scan',
            'sensor_msgs/LaserScan',
            { header: { stamp: stampOf(t + clockError), frame_id: 'laser' }, ...fan },
          ],
    );
  }
  return messages;
}

/** One SQLite file of a bag as Humble writes it, with no definitions. `pack` is applied to each message. */
export function db3Of(messages, pack = (bytes) => bytes) {
  const db = new Database(':memory:');
  db.exec(`CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
    CREATE INDEX timestamp_idx ON messages (timestamp ASC)`);
  const [topics, add] = [new Map(), db.prepare('INSERT INTO messages VALUES (NULL, ?, ?, ?)')];
  for (const [t, topic, type, fields] of messages) {
    if (!topics.has(topic)) {
      db.prepare("INSERT INTO topics VALUES (?, ?, ?, 'cdr')").run(topics.size, topic, type.replace('/', '/msg/'));
      const names = new Set([type]);
      for (const name of names)
        for (const field of definitions.ros2humble[name].definitions) if (field.isComplex) names.add(field.type);
      topics.set(topic, [topics.size, new MessageWriter([...names].map((name) => definitions.ros2humble[name]))]);
    }
    const [id, writer] = topics.get(topic);
    add.run(id, Math.round(1e9 * t), pack(Buffer.from(writer.writeMessage(fields))));
  }
  const bytes = db.serialize();
  db.close();
  return bytes;
}

/** Metres in a degree of latitude at 60° north. */
export const DEGREE = 111_412.3;

/** Each step gives a time, and what the autopilot then sends: any of `origin`, `local` and `global`, as metres north. */
export function tlogOf(steps) {
  const latitude = (north) => Math.round(1e7 * (60 + north / DEGREE));
  return Buffer.concat(
    steps.flatMap(({ t, boot = t, system = 1, origin, local, global, hasFix = true }) => {
      const timeBootMs = Math.round(1000 * boot);
      const stamp = Buffer.alloc(8);
      stamp.writeBigUInt64BE(BigInt(Math.round(1e6 * (1.7e9 + t))));
      const fix = hasFix && global !== undefined ? { lat: latitude(global), lon: 5e7 } : {};
      return [
        message(minimal.Heartbeat, { autopilot: 3, type: 11 }),
        origin !== undefined && message(common.GpsGlobalOrigin, { latitude: latitude(origin), longitude: 5e7 }),
        message(common.Attitude, { timeBootMs }),
        global !== undefined && message(common.GlobalPositionInt, { timeBootMs, ...fix }),
        local !== undefined && message(common.LocalPositionNed, { timeBootMs, x: local }),
      ].flatMap((data) => (data ? [stamp, new Framer(system, 1).write(data)] : []));
    }),
  );
}

const WRITERS = {
  B: [1, 'writeUInt8'],
  c: [2, 'writeInt16LE', 100],
  C: [2, 'writeUInt16LE', 100],
  e: [4, 'writeInt32LE', 100],
  L: [4, 'writeInt32LE', 1e7],
  f: [4, 'writeFloatLE'],
  d: [8, 'writeDoubleLE'],
  n: [4],
  N: [16],
  Z: [64],
  Q: [8],
};

function packed(letters, values) {
  return Buffer.concat(
    [...letters].map((letter, i) => {
      const [size, write, scale] = WRITERS[letter];
      const bytes = Buffer.alloc(size);
      if (write) bytes[write](scale ? Math.round(scale * values[i]) : values[i]);
      else if (letter === 'Q') bytes.writeBigUInt64LE(BigInt(Math.round(values[i])));
      else bytes.write(values[i]);
      return bytes;
    }),
  );
}

/**
 * An ArduSub at 60° N, 5° E goes north at 0.5 m/s, to and fro over 10 m, 2 m deep. Its second core says otherwise.
 * `more` gives further records at each time, as `[name, ...values]`, and `boot` is the autopilot's time at the start.
 */
export function dataflashOf(seconds, more: (t: number) => [string, ...unknown[]][] = () => [], boot = 10) {
  const kinds = {
    MSG: ['QZ', 'TimeUS,Message'],
    ORGN: ['QBLLe', 'TimeUS,Type,Lat,Lng,Alt'],
    MODE: ['QB', 'TimeUS,ModeNum'],
    XKF1: ['QBccCffffff', 'TimeUS,C,Roll,Pitch,Yaw,VN,VE,VD,PN,PE,PD'],
    RFND: ['QCBB', 'TimeUS,Dist,Stat,Orient'],
    XKF4: ['QBB', 'TimeUS,C,PI'],
    PARM: ['QNf', 'TimeUS,Name,Value'],
    GPS: ['QBff', 'TimeUS,Status,GMS,GWk'],
    IMU: ['Qf', 'TimeUS,GyrX'],
  };
  const idOf = (name) => 10 + Object.keys(kinds).indexOf(name);
  const record = (name, t, ...values) => [
    Buffer.of(0xa3, 0x95, idOf(name)),
    packed(kinds[name][0], [1e6 * t, ...values]),
  ];
  const records = Object.entries(kinds).flatMap(([name, [letters, labels]]) => {
    const length = [...letters].reduce((sum, letter) => sum + WRITERS[letter][0], 3);
    return [Buffer.of(0xa3, 0x95, 0x80), packed('BBnNZ', [idOf(name), length, name, letters, labels])];
  });
  records.push(...record('MSG', 9, 'ArduSub V4.5.0'), ...record('ORGN', 9, 0, 60, 5, 0), ...record('MODE', 9, 2));
  for (let i = 0; i <= 10 * seconds; i++) {
    const [t, north] = [boot + i / 10, 10 - Math.abs(((i / 20) % 20) - 10)];
    records.push(
      ...more(i / 10).flatMap(([name, ...values]) => record(name, t, ...values)),
      ...record('XKF1', t, 0, 0, 0, 0, 0, 0, 0, north, 0, 2),
      ...record('XKF1', t, 1, 0, 0, 0, 0, 0, 0, 99, 99, 99),
      ...record('RFND', t, 12.05 - north, 4, 0),
      ...record('IMU', t, 0),
    );
  }
  return Buffer.concat(records);
}

/** The same drive by a PX4 quadrotor, 2 m up and facing east. `start` is its first time, s. */
export function ulogOf(seconds, start = 10) {
  const record = (kind, ...parts) => {
    const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return Buffer.concat([Buffer.of(body.length & 255, body.length >> 8, kind.charCodeAt(0)), body]);
  };
  const topics = {
    vehicle_status: 'uint8_t nav_state;uint8_t arming_state;uint8_t system_type',
    vehicle_attitude: 'float[4] q',
    vehicle_local_position:
      'double ref_lat;double ref_lon;float x;float y;float z;float vx;float vy;float vz;bool xy_global;uint8_t[3] _padding0',
  };
  const data = (id, t, letters, ...values) => record('D', [id, 0], packed(`Q${letters}`, [1e6 * t, ...values]));
  const records = [
    Buffer.from('ULog\x01\x12\x35\x01\0\0\0\0\0\0\0\0', 'latin1'),
    ...Object.entries(topics).map(([name, fields]) => record('F', `${name}:uint64_t timestamp;${fields};`)),
    ...Object.keys(topics).map((name, id) => record('A', [0, id, 0], name)),
    data(0, start, 'BBB', 14, 2, 2),
  ];
  for (let i = 0; i <= 10 * seconds; i++) {
    const [t, north] = [start + i / 10, 10 - Math.abs(((i / 20) % 20) - 10)];
    records.push(
      data(1, t, 'ffff', Math.SQRT1_2, 0, 0, Math.SQRT1_2),
      data(2, t, 'ddffffffB', 60, 5, north, 0, -2, 0, 0, 0, 1),
    );
  }
  return Buffer.concat(records);
}
