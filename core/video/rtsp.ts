import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { runFfmpeg } from './ffmpeg.ts';
import { H264Stream } from './h264.ts';
import { LARGEST_PICTURE, RETRY_MS, type Picture, type PictureListener } from './source.ts';

/** A connection is made again after this long without a picture. A camera's key frames may be 10 s apart. */
const [QUIET_MS, FIRST_PICTURE_MS] = [4000, 15_000];
// prettier-ignore
const INPUT = [
  '-rtsp_transport', 'tcp', '-allowed_media_types', 'video', '-protocol_whitelist', 'rtsp,rtsps,tcp,tls,rtp,udp',
  '-probesize', '32M', '-analyzeduration', '12M', '-fpsprobesize', '0', '-max_delay', '0',
];
/** The pictures as they came, with the parameter sets that RTSP gives apart put before each key frame. */
const COPY = ['-map', '0:v:0', '-c', 'copy', '-bsf', 'dump_extra', '-flush_packets', '1'];

/** Has ffmpeg fetch an RTSP stream, again whenever that ends. Returns what stops it. */
export function fetchRtsp(url: string, listener: PictureListener): () => void {
  let stop: () => void;
  function start(): void {
    // One pipe carries the bytes, and the other a line for each picture, with its time and size.
    const outputs = [...COPY, '-f', 'h264', 'pipe:1', ...COPY, '-f', 'framecrc', 'pipe:3'];
    const { child, ended } = runFfmpeg([...INPUT, '-i', url, ...outputs]);
    const kill = (): void => void child.kill('SIGKILL');
    let [quiet, isStopped] = [setTimeout(kill, FIRST_PICTURE_MS), false];
    stop = () => ((isStopped = true), kill());
    const splitter = new PictureSplitter((picture) => {
      clearTimeout(quiet);
      quiet = setTimeout(kill, QUIET_MS);
      listener.picture(picture);
    });
    child.stdout!.on('data', (bytes: Buffer) => splitter.bytes(bytes));
    createInterface(child.stdio[3] as Readable).on('line', (line) => splitter.line(line));
    void ended.then((cause) => {
      clearTimeout(quiet);
      if (isStopped) return;
      const again = setTimeout(start, RETRY_MS);
      stop = () => clearTimeout(again);
      listener.problem(child.killed ? 'the camera sends no H.264 pictures' : (cause ?? 'the camera ended its stream'));
    });
  }
  start();
  return () => stop();
}

/** Cuts ffmpeg's bytes into pictures, by its lines of "stream, dts, pts, duration, size, checksum". */
class PictureSplitter {
  private readonly emit: (picture: Picture) => void;
  private readonly h264 = new H264Stream();
  private readonly due: { pts: number; size: number }[] = [];
  private held: Buffer = Buffer.alloc(0);
  private tick = 0;

  constructor(emit: (picture: Picture) => void) {
    this.emit = emit;
  }

  bytes(bytes: Buffer): void {
    this.held = Buffer.concat([this.held, bytes]);
    this.cut();
  }

  line(line: string): void {
    const timeBase = /^#tb 0: (\d+)\/(\d+)/.exec(line);
    if (timeBase) this.tick = Number(timeBase[1]) / Number(timeBase[2]);
    if (line.startsWith('#')) return;
    const [, , pts, , size] = line.split(',').map(Number);
    this.due.push({ pts: pts * this.tick, size });
    this.cut();
  }

  private cut(): void {
    while (this.due[0]?.size <= this.held.length) {
      const { pts, size } = this.due.shift()!;
      const picture = size <= LARGEST_PICTURE && this.h264.take(this.held.subarray(0, size), pts);
      this.held = this.held.subarray(size);
      if (picture) this.emit(picture);
    }
  }
}
