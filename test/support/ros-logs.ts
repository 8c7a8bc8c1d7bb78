import rosmsg from '@foxglove/rosmsg';
import { MessageWriter as Ros1Writer } from '@foxglove/rosmsg-serialization';
import { MessageWriter as Ros2Writer } from '@foxglove/rosmsg2-serialization';
import { McapWriter, TempBuffer } from '@mcap/core';
import lz4 from 'lz4js';
import { zstdCompressSync } from 'node:zlib';

const PARTS = {
  'geometry_msgs/Point': 'float64 x\nfloat64 y\nfloat64 z',
  'geometry_msgs/Quaternion': 'float64 x\nfloat64 y\nfloat64 z\nfloat64 w',
  'geometry_msgs/Pose': 'geometry_msgs/Point position\ngeometry_msgs/Quaternion orientation',
};
const TYPES = {
  'geometry_msgs/PoseStamped': 'std_msgs/Header header\ngeometry_msgs/Pose pose',
  'sensor_msgs/LaserScan': `std_msgs/Header header\n${['angle_min', 'angle_increment', 'range_min', 'range_max'].map((name) => `float32 ${name}\n`).join('')}float32[] ranges`,
};

function definitionOf(type, ros2) {
  const header = `${ros2 ? 'builtin_interfaces/Time' : 'time'} stamp\nstring frame_id`;
  const parts = Object.entries({ 'std_msgs/Header': header, ...PARTS });
  return [TYPES[type], ...parts.map(([name, text]) => `MSG: ${name}\n${text}`)].join(`\n${'='.repeat(80)}\n`);
}

/** A robot that drives to and fro along y = 0 at 1 m/s, between x = 0 and 10, with a wall along y = 2.05. Ten scans a second. */
function* drive(seconds) {
  for (let i = 0; i <= 10 * seconds; i++) {
    const stamp = { sec: 1_700_000_000 + Math.floor(i / 10), nsec: (i % 10) * 1e8, nanosec: (i % 10) * 1e8 };
    const pose = {
      position: { x: 10 - Math.abs(((i / 10) % 20) - 10), y: 0, z: 0 },
      orientation: { x: 0, y: 0, z: 0, w: 1 },
    };
    const ranges = Array.from({ length: 21 }, (_, beam) => 2.05 / Math.sin(Math.PI / 2 - 0.2 + 0.02 * beam));
    const fan = { angle_min: Math.PI / 2 - 0.2, angle_increment: 0.02, range_min: 0.1, range_max: 8, ranges };
    yield ['/pose', 'geometry_msgs/PoseStamped', stamp, { header: { stamp, frame_id: 'odom' }, pose }];
    yield ['/laser', 'sensor_msgs/LaserScan', stamp, { header: { stamp, frame_id: 'base_link' }, ...fan }];
  }
}

const PACKERS = { zstd: zstdCompressSync, lz4: (bytes) => Buffer.from(lz4.compress(bytes)), none: (bytes) => bytes };

/** That drive as ROS 2 would record it. */
export async function driveMcap(seconds, compression = 'zstd', chunkSize = 20_000) {
  const [writable, channels] = [new TempBuffer(), new Map()];
  const compressChunk = (bytes) => ({
    compression: compression.replace('none', ''),
    compressedData: PACKERS[compression](bytes),
  });
  const writer = new McapWriter({ writable, chunkSize, compressChunk });
  await writer.start({ profile: 'ros2', library: 'a test' });
  for (const [topic, type, stamp, message] of drive(seconds)) {
    if (!channels.has(topic)) {
      const text = definitionOf(type, true);
      const schemaId = await writer.registerSchema({
        name: type.replace('/', '/msg/'),
        encoding: 'ros2msg',
        data: Buffer.from(text),
      });
      const channelId = await writer.registerChannel({ schemaId, topic, messageEncoding: 'cdr', metadata: new Map() });
      channels.set(topic, { channelId, encoder: new Ros2Writer(rosmsg.parse(text, { ros2: true })) });
    }
    const [{ channelId, encoder }, logTime] = [channels.get(topic), BigInt(stamp.sec) * 10n ** 9n + BigInt(stamp.nsec)];
    await writer.addMessage({
      channelId,
      sequence: 0,
      logTime,
      publishTime: logTime,
      data: encoder.writeMessage(message),
    });
  }
  await writer.end();
  return Buffer.from(writable.get());
}

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const sized = (bytes) => Buffer.concat([words(bytes.length), bytes]);
const fields = (values) =>
  Buffer.concat(
    Object.entries(values).map(([name, value]) => sized(Buffer.concat([Buffer.from(`${name}=`), Buffer.from(value)]))),
  );
const bagRecord = (op, header, data) => Buffer.concat([sized(fields({ op: [op], ...header })), sized(data)]);
const bagOfChunks = (compression, chunks) =>
  Buffer.concat([
    Buffer.from('#ROSBAG V2.0\n'),
    bagRecord(3, { index_pos: words(1, 0), chunk_count: words(chunks.length) }, Buffer.alloc(0)),
    ...chunks.map(([size, data]) => bagRecord(5, { compression, size: words(size) }, data)),
    ...chunks.map(() => bagRecord(6, {}, Buffer.alloc(0))),
  ]);
export const bagOf = (compression, size, data) => bagOfChunks(compression, [[size, data]]);

/** That drive as a ROS 1 bag, with 100 s in a chunk. */
export function driveBag(seconds, compression = 'none') {
  const [records, connections] = [[], new Map()];
  for (const [topic, type, stamp, message] of drive(seconds)) {
    if (!connections.has(topic)) {
      const [conn, text] = [words(connections.size), definitionOf(type, false)];
      connections.set(topic, { conn, encoder: new Ros1Writer(rosmsg.parse(text)) });
      records.push(bagRecord(7, { conn, topic }, fields({ type, message_definition: text })));
    }
    const { conn, encoder } = connections.get(topic);
    records.push(
      bagRecord(2, { conn, time: words(stamp.sec, stamp.nsec) }, Buffer.from(encoder.writeMessage(message))),
    );
  }
  const chunks = Array.from({ length: Math.ceil(records.length / 2000) }, (_, i) =>
    Buffer.concat(records.slice(2000 * i, 2000 * (i + 1))),
  );
  return bagOfChunks(
    compression,
    chunks.map((chunk) => [chunk.length, PACKERS[compression](chunk)]),
  );
}

/** The same drive as a CARMEN log, with its laser turned to the wall. */
export function driveCarmen(seconds) {
  const ranges = Array.from({ length: 181 }, (_, beam) =>
    Math.abs(beam - 90) < 40 ? (2.05 / Math.sin((beam * Math.PI) / 180)).toFixed(3) : 81.9,
  );
  const poses = [...drive(seconds)].filter(([topic]) => topic === '/pose');
  return poses
    .map(
      ([, , , { pose }], i) =>
        `FLASER 181 ${ranges.join(' ')} ${pose.position.x} 0 ${Math.PI / 2} 0 0 0 ${1.7e9 + i / 10} host 0\n`,
    )
    .join('');
}
