import { clamp } from '../../autonomy/geometry/vector.ts';
import type { SensorView } from '../../autonomy/mapping/scan.ts';
import type { Endpoint, LinkAddress } from '../address.ts';
import { fan, shortReach, tracedLength } from '../beams.ts';
import type { Intake } from '../intake.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import { beamOf, GAINS, hasProfile, USUAL_AHEAD, type Beam } from './beam.ts';
import { UnreadBeams } from './unread-beams.ts';
import { COPIES, SonarLine } from './line.ts';
import { PictureTaker } from './picture.ts';
import { encodePing, GRADIAN, SOUND_SPEED, TICK, type PingMessage } from './protocol.ts';

const SAMPLES = 1200;
/** Gradians between beams: 1.8 degrees, within the beam's own width of 2. */
const STRIDE = 2;
const NUDGE_INTERVAL_MS = 100;
/** The sonar may take 4 s to answer a first request, and the network a little more. To ask again would start it afresh. */
const ANSWER_WAIT = 4.2;
/** Once it is answering, one beam is asked for again after this many seconds, and it is started again after this many. */
const [BEAM_WAIT, STALLED] = [0.5, 2];
/** After a silence of this many of the vehicle's seconds, the beams that follow at once have waited somewhere. */
const BACKLOG_FROM = 0.7;
/** Beams are counted in lots of this many, to see whether most cannot be told. It is a quarter of a circle. */
const LOT = 50;

/** A Ping360 over UDP. Its messages carry no time, so each beam is given that of the navigation arriving with it. */
export class Ping360 {
  private readonly endpoint: Endpoint;
  private readonly sensor: SensorView;
  private readonly intake: Intake;
  /** The head's angle when it looks ahead, in gradians. Angles grow clockwise from above. */
  private readonly ahead: number;
  private readonly soundSpeed: number;
  private readonly gain: number;
  private readonly pictures: PictureTaker;
  private readonly warned = new Set<'unread' | 'reach'>();
  private line: SonarLine | undefined;
  private timer: NodeJS.Timeout | undefined;
  private heardAt = -Infinity;
  private inBacklog = false;
  private askedAt = -Infinity;
  /** When it was last started, and how often that has been. */
  private startedAt = -Infinity;
  private starts = 0;
  private asksForSweep = false;
  private hasSwept = false;
  private lastWarning: string | undefined;
  private beams = 0;
  /** Gradians clockwise from ahead to the middle of the sector. */
  private turn = 0;
  private unread = new UnreadBeams();

  private constructor(
    endpoint: Endpoint,
    sensor: SensorView,
    intake: Intake,
    ahead: number,
    soundSpeed: number,
    gain: number,
  ) {
    [this.endpoint, this.sensor, this.intake] = [endpoint, sensor, intake];
    [this.ahead, this.soundSpeed, this.gain] = [ahead, soundSpeed, gain];
    this.pictures = new PictureTaker((picture) => intake.listener?.sonar?.(picture), sensor.mount);
  }

  /** The sonar that a link's address names, if any. */
  static of(address: LinkAddress, sensor: SensorView, intake: Intake): Ping360 | undefined {
    const endpoint = address.otherEndpoint('ping360');
    const [ahead, soundSpeed] = [address.number('ping360_ahead', 0, 399), address.number('sound_speed', 1300, 1700)];
    const gain = GAINS.indexOf(address.choice('ping360_gain', GAINS) ?? 'normal');
    if (endpoint && sensor.beamHeight === 0) address.refuse('a Ping360 needs vehicle.sensor.type: scanning-sonar');
    return endpoint && new Ping360(endpoint, sensor, intake, ahead ?? USUAL_AHEAD, soundSpeed ?? SOUND_SPEED, gain);
  }

  /** Why no beams come, or none that can be used. */
  get whySilent(): string | undefined {
    const { host, port } = this.endpoint;
    if (wallSeconds() - this.heardAt < STALLED) return this.lastWarning;
    return `the Ping360 at ${host}:${port} does not answer: check its power and its bridge, and close Ping Viewer`;
  }

  async open(): Promise<void> {
    this.line = await SonarLine.open(this.endpoint, (message) => this.hear(message));
    if (this.canSweep) await this.line.break();
  }

  start(): void {
    this.ask();
    this.timer = setInterval(() => this.nudge(), NUDGE_INTERVAL_MS);
  }

  /** Turns the sector's middle `angle` radians to the left. A sweep that is running must be begun again. */
  turnTo(angle: number): void {
    const turn = STRIDE * Math.round(-angle / GRADIAN / STRIDE);
    if (turn === this.turn || this.halfSector >= 200) return;
    this.turn = turn;
    if (this.asksForSweep) this.startAgain();
  }

  close(): void {
    clearInterval(this.timer);
    this.line?.close();
  }

  private get settings(): Record<
    'mode' | 'gain' | 'transmitDuration' | 'samplePeriod' | 'frequency' | 'samples',
    number
  > {
    const samplePeriod = clamp(Math.ceil((2 * this.sensor.range) / (this.soundSpeed * SAMPLES * TICK)), 80, 40_000);
    // Microseconds: a longer pulse carries further, and rings for longer.
    const transmitDuration = clamp(Math.round((8000 * this.sensor.range) / this.soundSpeed), 5, 500);
    return { mode: 1, gain: this.gain, transmitDuration, samplePeriod, frequency: 750, samples: SAMPLES };
  }

  /** Gradians to either side of ahead. */
  private get halfSector(): number {
    return STRIDE * Math.ceil(this.sensor.sector / 2 / GRADIAN / STRIDE - 1e-6);
  }

  private get middle(): number {
    return (this.ahead + this.turn + 400) % 400;
  }

  /** The sonar's own sweep does not cross angle zero. */
  private get canSweep(): boolean {
    const { middle, halfSector } = this;
    return halfSector >= 200 || (middle - halfSector >= 0 && middle + halfSector < 400);
  }

  /** Starts a sonar again that has been silent for too long. */
  private nudge(): void {
    const now = wallSeconds();
    const hasAnswered = this.heardAt > this.startedAt;
    if (hasAnswered ? now - this.heardAt > STALLED : now - this.startedAt > ANSWER_WAIT) this.startAgain();
    else if (hasAnswered && !this.asksForSweep && now - this.askedAt > BEAM_WAIT) this.askForBeam();
  }

  private startAgain(): void {
    this.startedAt = Infinity;
    void this.line?.break().then(() => this.ask());
  }

  /** Older firmware does not sweep by itself. Until it has been seen to, every other start asks for one beam. */
  private ask(): void {
    this.startedAt = wallSeconds();
    this.asksForSweep = this.canSweep && (this.hasSwept || this.starts % 2 === 0);
    this.starts++;
    if (!this.asksForSweep) return this.askForBeam();
    const { middle, halfSector } = this;
    const [startAngle, stopAngle] = halfSector >= 200 ? [0, 399] : [middle - halfSector, middle + halfSector];
    const sweep = { startAngle, stopAngle, steps: STRIDE, delay: 0 };
    this.line?.send(encodePing('autoTransmit', { ...this.settings, ...sweep }), COPIES);
  }

  private askForBeam(): void {
    const stops = (2 * this.halfSector) / STRIDE;
    const stop = this.halfSector >= 200 ? this.beams++ % stops : Math.abs((this.beams++ % (2 * stops)) - stops);
    const angle = (this.middle - this.halfSector + stop * STRIDE + 400) % 400;
    this.askedAt = wallSeconds();
    this.line?.send(encodePing('transducer', { ...this.settings, angle, transmit: 1, reserved: 0 }));
  }

  private hear(message: PingMessage): void {
    if (message.name !== 'deviceData' && message.name !== 'autoDeviceData') return;
    if (this.starts === 0) return;
    const { intake, sensor } = this;
    const now = wallSeconds();
    const waited = (now - this.heardAt) * intake.clock.rate;
    // A sweep that another program left running is no answer, so a line break follows.
    if (message.name === 'autoDeviceData' && !this.canSweep) return;
    this.heardAt = now;
    if (message.name === 'deviceData') {
      if (!this.asksForSweep) this.askForBeam();
    } else {
      this.hasSwept = this.asksForSweep = true;
      this.inBacklog = waited > BACKLOG_FROM || (this.inBacklog && waited < 0.02);
    }
    if (this.inBacklog || !intake.latest || !hasProfile(message)) return;
    const [beam, t] = [beamOf(message, this.ahead, this.soundSpeed), intake.clock.at(now)];
    this.pictures.add(beam, t);
    this.count(beam);
    if (beam.detection.kind === 'unknown') return;
    const length = tracedLength(beam, sensor.range);
    if (length === undefined) return this.warnOnce('reach', shortReach(beam.reach, sensor.range));
    const points = Float32Array.from(fan(length, beam.bearing, 0));
    intake.ranges(intake.epoch + t, { points, mount: sensor.mount });
  }

  private count(beam: Beam): void {
    const { unread } = this;
    unread.add(beam);
    if (unread.beams < LOT) return;
    if (unread.isMost)
      this.warnOnce(
        'unread',
        `Most of the sonar's beams cannot be told as an echo or open water, so they clear nothing. ${unread.advice}. The link option ping360_gain sets the gain.`,
      );
    this.unread = new UnreadBeams();
  }

  private warnOnce(topic: 'unread' | 'reach', text: string | undefined): void {
    const { listener } = this.intake;
    this.lastWarning = text;
    if (!text || !listener || this.warned.has(topic)) return;
    this.warned.add(topic);
    listener.warn(text);
  }
}
