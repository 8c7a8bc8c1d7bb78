import { z } from 'zod';
import type { Backlog } from '../backlog.ts';
import { CommandPath } from '../command-path.ts';
import type { Intake } from '../intake.ts';
import { Requests } from '../retry.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import type { Bridge } from './bridge.ts';
import { ROS, secondsOf, stampSchema } from './messages.ts';

/** There is no such service, so rosbridge answers by itself, and cannot be left waiting. Its filters let all of rosapi through. */
const NO_SERVICE = '/rosapi/searoom_ping';
/** Each call of that leaves an error in the vehicle's log, so it is made once in this many seconds, if no echo comes. */
const PING_INTERVAL = 1;
/** Answers that are wanted as a link opens, and the questions that may be spent on them. */
const [OPENING_ANSWERS, OPENING_QUESTIONS] = [4, 12];
/** Ranges this many seconds ahead of the odometry may be on another clock. The time is asked so many times to tell. */
const [SUSPECT_AHEAD, CLOCK_QUESTIONS] = [0.15, 6];
/** Seconds between questions of the time, and between connections that are dropped for being deaf. */
const [TIME_INTERVAL, HANG_UP_INTERVAL] = [0.35, 5];
/** Echoes that may be awaited. */
const MAX_ECHOES = 200;

const timeSchema = z.object({ time: stampSchema });
const echoSchema = z.object({ data: z.number() });

/**
 * Times the link, and checks that commands get through. Before rosbridge 2.2, a call whose reply is lost blocks all that
 * follows it. So services are called only while there is a doubt, and the way is proved by a topic that comes back.
 */
export class Questions {
  /** The vehicle is being commanded. Until then nothing is published. */
  isCommanding = false;
  readonly path = new CommandPath();
  private readonly bridge: Bridge;
  private readonly intake: Intake;
  private readonly backlog: Backlog;
  private readonly echoes = new Map<number, () => void>();
  private readonly confirmations = new Requests<symbol, void>();
  private hasEcho = false;
  private hasTime = true;
  private left = { answers: OPENING_ANSWERS, questions: OPENING_QUESTIONS, ofClock: CLOCK_QUESTIONS };
  private readonly last = { ping: -Infinity, time: -Infinity, hangUp: -Infinity };

  constructor(bridge: Bridge, intake: Intake, backlog: Backlog) {
    this.bridge = bridge;
    this.intake = intake;
    this.backlog = backlog;
  }

  /** Call this several times a second. */
  ask(): void {
    const { path, intake, backlog, left, last } = this;
    const [wall, before] = [wallSeconds(), path.cause];
    path.judge(wall, intake.clock.wall, backlog.isInDoubt);
    if (path.cause !== before) intake.listener?.unreached?.(path.cause);
    if (path.cause && wall > last.hangUp + HANG_UP_INTERVAL) {
      last.hangUp = wall;
      return this.bridge.hangUp();
    }
    const isOpening = left.answers > 0 && left.questions > 0;
    const isSuspect = left.ofClock > 0 && intake.rangesStamp > intake.epoch + intake.clock.t + SUSPECT_AHEAD;
    const isInDoubt = isOpening || isSuspect || backlog.isInDoubt;
    if (isInDoubt && this.hasTime && backlog.hasAnswers && !path.isLate(wall) && wall > last.time + TIME_INTERVAL) {
      [last.time, left.ofClock] = [wall, left.ofClock - +isSuspect];
      this.askTime(wall);
    } else if (path.isDue(wall)) {
      const isUrgent = isOpening || backlog.isInDoubt || path.isLate(wall) || !!path.cause;
      if (this.isCommanding) this.echo(wall);
      if (this.isCommanding && this.hasEcho) return;
      if (isUrgent ? backlog.hasAnswers || isOpening : this.isCommanding && wall > last.ping + PING_INTERVAL)
        this.ping(wall);
    }
  }

  /** Settles once something that was sent after this call has been answered. */
  confirm(): Promise<void> {
    const key = Symbol();
    const confirmed = (): void => this.confirmations.answer(key, undefined);
    return this.confirmations.ask(key, 'hold', () => this[this.hasEcho ? 'echo' : 'ping'](wallSeconds(), confirmed));
  }

  heard(message: unknown): void {
    this.echoes.get(echoSchema.safeParse(message).data?.data ?? NaN)?.();
  }

  close(): void {
    this.confirmations.abandon('the link was closed');
  }

  private echo(wall: number, then?: () => void): void {
    const { echoes, bridge } = this;
    const { name: topic, type } = ROS.echo;
    echoes.set(wall, () => {
      this.hasEcho = echoes.delete(wall);
      this.answered(wall, undefined);
      then?.();
    });
    if (echoes.size > MAX_ECHOES) echoes.delete(echoes.keys().next().value!);
    this.path.asked(wall, this.hasEcho);
    bridge.subscribe({ topic, type, isBinary: false, throttle: 0, queue: 0 });
    bridge.publish(topic, type, { data: wall });
  }

  private ping(wall: number, then?: () => void): void {
    this.last.ping = wall;
    this.send(NO_SERVICE, wall, () => {
      this.answered(wall, undefined);
      then?.();
    });
  }

  private askTime(wall: number): void {
    this.send(ROS.time.name, wall, (values) => {
      const time = timeSchema.safeParse(values).data?.time;
      this.hasTime = time !== undefined;
      if (time) this.intake.timeGiven(secondsOf(time), wallSeconds() - wall);
      this.answered(wall, time && secondsOf(time));
    });
  }

  private send(service: string, wall: number, answered: (values: unknown) => void): void {
    this.left.questions--;
    this.path.asked(wall);
    this.bridge.probe(service, ({ values }) => answered(values));
  }

  private answered(asked: number, time: number | undefined): void {
    const { intake, path } = this;
    const [wall, wasDead] = [wallSeconds(), !!path.cause];
    this.left.answers--;
    intake.clock.answered(asked);
    this.backlog.answered(asked, wall, intake.clock.rate, time);
    path.answered(asked, wall);
    if (wasDead) intake.listener?.unreached?.(undefined);
  }
}
