import type { Pose } from '../autonomy/geometry/pose.ts';
import { wrapAngle } from '../autonomy/geometry/vector.ts';
import { startMap, type BuildOptions, type BuiltMap } from '../formats/build-map.ts';
import type { LineReaderOptions } from '../formats/lines.ts';
import { NO_ECHO, tracedLength } from '../link/beams.ts';
import { beamOf, reachOf, USUAL_AHEAD, type Beam } from '../link/ping360/beam.ts';
import { UnreadBeams } from '../link/ping360/unread-beams.ts';
import { PictureTaker } from '../link/ping360/picture.ts';
import { SOUND_SPEED } from '../link/ping360/protocol.ts';
import { navigationAt, type Log, type LogOptions } from './log.ts';
import { readPingViewerLog } from './ping-viewer.ts';

/** The log does not say where the sonar was, so it stands at the origin and faces north. */
const POSE: Pose = { position: [0, 0, 0], yaw: Math.PI / 2, pitch: 0, roll: 0 };
const BEAM_WIDTH = (2 * Math.PI) / 180;
/** The finest cell that an import chooses for itself, m. */
const USUAL_RESOLUTION = 0.1;
const MAX_RAYS = 256;
/** As a share of their range, how far apart two beams meet a wall that they strike at 10 degrees. */
const MAX_STEP = 0.2;

interface Heard {
  t: number;
  beam: Beam;
  before?: Beam;
}

/** A Ping Viewer log, to be played. Its range is the longest that the sonar was set to. */
export async function openSonarLog(file: string, options: LogOptions): Promise<Log> {
  let longest = 0;
  for await (const { message } of readPingViewerLog(file, { onProgress: options.onProgress }))
    longest = Math.max(longest, reachOf(message, SOUND_SPEED));
  const range = Math.min(longest, options.maxRange ?? Infinity);
  return {
    range,
    profile: 'rov',
    async play(listener, playing) {
      const pictures = new PictureTaker((picture) => listener.sonar?.(picture));
      let [now, short] = [-1, 0];
      for await (const heard of beamsOf(file, playing)) {
        const { t, beam } = heard;
        if (t > now) listener.navigation(navigationAt((now = t), POSE));
        pictures.add(beam, t);
        if (beam.detection.kind === 'unknown') continue;
        const length = tracedLength(beam, range);
        if (length === undefined) short++;
        else {
          const rays = raysOf(heard, Math.min(length, NO_ECHO * range), range, options.resolution ?? USUAL_RESOLUTION);
          listener.scan({ t, pose: POSE, points: Float32Array.from(rays) });
        }
      }
      pictures.flush();
      if (short > 0)
        playing.warn?.(`${file}: ${short} beams met nothing at less than the log's longest range, and were left out`);
    },
  };
}

/**
 * Maps a Ping Viewer log a sweep at a time, so that no echo is worn away by the beams that pass beside it. Each beam
 * counts as a scan.
 */
export async function mapSonarLog(file: string, options: BuildOptions): Promise<BuiltMap> {
  const { maxRange = Infinity, resolution } = options;
  const { map, insert } = startMap(options, maxRange);
  const bearings = new Set<number>();
  let [points, range, beams] = [[] as number[], 0, 0];
  for await (const heard of beamsOf(file, options)) {
    const { beam } = heard;
    const reach = Math.min(beam.reach, maxRange);
    if (reach !== range || bearings.has(beam.bearing)) {
      insert({ pose: POSE, points }, range);
      [points, range] = [[], reach];
      bearings.clear();
    }
    beams++;
    bearings.add(beam.bearing);
    if (beam.detection.kind !== 'unknown')
      points.push(...raysOf(heard, Math.min(beam.range, NO_ECHO * range), range, resolution));
  }
  insert({ pose: POSE, points }, range);
  return { ...map, scans: beams };
}

async function* beamsOf(file: string, options: LineReaderOptions): AsyncGenerator<Heard> {
  let before: Beam | undefined;
  const tally = new UnreadBeams();
  for await (const { t, message } of readPingViewerLog(file, options)) {
    const beam = beamOf(message, USUAL_AHEAD, SOUND_SPEED);
    tally.add(beam);
    yield { t, beam, before };
    before = beam;
  }
  const advice = tally.isMost ? `. ${tally.advice}` : '';
  options.warn?.(
    `${file}: it has no poses, so the sonar is taken to stand at the origin, with head angle ${USUAL_AHEAD} facing north`,
  );
  options.warn?.(
    `${file}: ${tally.unknown} of ${tally.beams} beams could not be told as an echo or open water, and clear nothing${advice}`,
  );
}

/**
 * The ends of rays across a beam, at most half a cell apart. A slanting wall leaves a step between the echoes of two
 * beams, and more rays end along that.
 */
function raysOf({ beam, before }: Heard, length: number, range: number, resolution: number): number[] {
  const along = (metres: number): number[] => {
    const rays = Math.min(MAX_RAYS, Math.ceil((2 * metres) / resolution));
    return Array.from({ length: rays }, (_, i) => (i + 0.5) / rays);
  };
  const end = (metres: number, angle: number): number[] => [metres * Math.cos(angle), metres * Math.sin(angle), 0];
  const arc = along(length * BEAM_WIDTH).flatMap((share) => end(length, beam.bearing + (share - 0.5) * BEAM_WIDTH));
  if (before?.detection.kind !== 'echo' || Math.max(length, before.range) >= range) return arc;
  const [turn, step] = [wrapAngle(before.bearing - beam.bearing), before.range - length];
  if (turn === 0 || Math.abs(turn) > BEAM_WIDTH || Math.abs(step) > MAX_STEP * length) return arc;
  return arc.concat(along(Math.abs(step)).flatMap((share) => end(length + share * step, beam.bearing + turn / 2)));
}
