import { common, minimal, standard, type MavLinkData } from 'node-mavlink';
import type { VehicleSpec } from '../../autonomy/motion/vehicle.ts';
import type { Coast } from '../../autonomy/tasks/task.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import { AUTOPILOTS, isArmed, type Autopilot } from './autopilots.ts';
import { commandLong, PILOT_SYSTEM, type Channel } from './channel.ts';
import type { Frame } from './frames.ts';
import { Parameters } from './parameters.ts';
import { isRangefinder, placeParameters } from './rangefinder-places.ts';
import { PILOT_ID, rulesOf, type Finding, type SetUp } from './settings.ts';

/** A pilot's station beats once a second. It is there if it has within this many. */
const PILOT_HEARD_WITHIN = 2.4;
/** Rounds in which the firmware's version is asked for. */
const VERSION_ROUNDS = 6;

/** Asks an autopilot how it is set up, and says what that means for a mission. It changes nothing. */
export class Inquiry {
  private readonly channel: Channel;
  private readonly autopilot: Autopilot;
  private readonly vehicle: VehicleSpec;
  private readonly parameters: Parameters;
  private readonly stations = new Map<number, number>();
  private readonly began = wallSeconds();
  private version: number[] | undefined;
  private rounds = 0;

  constructor(channel: Channel, autopilot: Autopilot, vehicle: VehicleSpec) {
    this.channel = channel;
    this.autopilot = autopilot;
    this.vehicle = vehicle;
    this.parameters = new Parameters(autopilot === AUTOPILOTS.px4);
    this.parameters.want(...rulesOf(autopilot).parameters);
  }

  get isSettled(): boolean {
    const awaitsPilot = this.pilot === 'awaited' && this.faultWith('none') !== this.fault;
    return this.parameters.isSettled && !this.awaitsVersion && !awaitsPilot;
  }

  /** The autopilot has begun to answer, and has more to say. */
  get isUnderWay(): boolean {
    return this.parameters.hasAny && !this.isSettled;
  }

  get fault(): string | undefined {
    return this.faultWith(this.pilot);
  }

  get cautions(): string[] {
    const unread = rulesOf(this.autopilot).parameters.filter((name) => this.parameters.get(name) === undefined);
    const names = unread.map((name) => name.split('|')[0]).slice(0, 4);
    return [
      ...this.findingsWith(this.pilot).flatMap((each) => ('caution' in each ? each.caution : [])),
      ...(unread.length > 0 ? [`Some parameters could not be read, so check them yourself: ${names.join(', ')}.`] : []),
    ];
  }

  /** Seconds for which the vehicle keeps to its last setpoint. */
  get timeout(): number {
    const { timeout } = rulesOf(this.autopilot);
    return (timeout && this.parameters.get(timeout)) || this.autopilot.timeout;
  }

  get limits(): Coast['limits'] {
    return rulesOf(this.autopilot).limits?.((name) => this.parameters.get(name));
  }

  get pilot(): SetUp['pilot'] {
    const { system, peer } = this.channel;
    const id = this.parameters.get(PILOT_ID) ?? PILOT_SYSTEM;
    if (wallSeconds() - (this.stations.get(id) ?? -Infinity) < PILOT_HEARD_WITHIN) return 'heard';
    if (system === id) return 'searoom';
    if (wallSeconds() < this.began + PILOT_HEARD_WITHIN) return 'awaited';
    return isArmed(peer.heartbeat) && peer.heartbeat.systemStatus === minimal.MavState.CRITICAL ? 'latched' : 'none';
  }

  /** As far as they have come. Any that are new are asked for. */
  valuesOf(names: string[]): (number | undefined)[] {
    if (this.parameters.want(...names)) this.ask();
    return names.map((name) => this.parameters.get(name));
  }

  /** Call this again and again. */
  ask(): void {
    const requests: MavLinkData[] = this.parameters.requests();
    if (this.awaitsVersion)
      requests.push(commandLong(common.MavCmd.REQUEST_MESSAGE, [standard.AutopilotVersion.MSG_ID]));
    for (const request of requests) this.channel.send(request);
    this.rounds++;
  }

  /** Takes every system's frames. */
  read(frame: Frame, isAutopilot: boolean): void {
    if (frame.as(minimal.Heartbeat)?.type === minimal.MavType.GCS) this.stations.set(frame.system, wallSeconds());
    if (!isAutopilot) return;
    this.parameters.read(frame);
    const packed = frame.as(standard.AutopilotVersion)?.flightSwVersion;
    if (packed) this.version = [24, 16, 8].map((shift) => (packed >>> shift) & 255);
  }

  /** Whether this frame of the autopilot's is from a rangefinder whose mount it has yet to give. That is then asked for. */
  awaitsMount(frame: Frame): boolean {
    const beam = this.autopilot === AUTOPILOTS.px4 ? undefined : frame.as(common.DistanceSensor);
    const names = beam && isRangefinder(beam) ? placeParameters(beam.id) : [];
    if (this.parameters.want(...names)) this.ask();
    return this.parameters.hasAny && names.some((name) => this.parameters.isPending(name));
  }

  private get awaitsVersion(): boolean {
    return this.autopilot === AUTOPILOTS.sub && !this.version && this.rounds <= VERSION_ROUNDS;
  }

  private faultWith(pilot: SetUp['pilot']): string | undefined {
    return (
      this.findingsWith(pilot)
        .flatMap((each) => ('fault' in each ? each.fault : []))
        .join('; ') || undefined
    );
  }

  private findingsWith(pilot: SetUp['pilot']): Finding[] {
    const { parameters, version, vehicle } = this;
    const found = rulesOf(this.autopilot).findings({ get: (name) => parameters.get(name), version, pilot, vehicle });
    return found.filter((each) => !!each);
  }
}
