import type { Socket } from 'node:dgram';
import { common, minimal, type MavLinkData } from 'node-mavlink';
import type { LinkAddress } from '../address.ts';
import { dialUdp } from '../datagrams.ts';
import { Requests } from '../retry.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import { LinkError } from '../vehicle.ts';
import { isFlightStack, likeliestAutopilots, type Candidate } from './discovery.ts';
import { Framer, FrameSplitter, message, type Frame } from './frames.ts';
import { ModeAnswers } from './mode-answers.ts';
import { hostOf, openTransport, type Transport } from './transport.ts';

const { DO_SET_MODE } = common.MavCmd;
/** A pilot's station has the first id. Searoom has another, so that the autopilot notices when that station goes silent. */
export const PILOT_SYSTEM = 255;
const OWN_SYSTEM = 254;
const OWN_COMPONENT = minimal.MavComponent.MISSIONPLANNER;
const HEARTBEAT_INTERVAL_MS = 500;
const DISCOVERY_TIMEOUT_MS = 8000;
/** After the first heartbeat, others get this long to show themselves. Each beats once a second. */
const RIVALS_WAIT_MS = 1300;
/** The vehicle may come from a new address after this many seconds of silence from its old one. */
const MOVES_AFTER = 2;
/** That of a telemetry radio. At this or less, the streams are asked for at lower rates. */
const RADIO_BAUD = 57_600;
const RANGE_MESSAGES = [common.ObstacleDistance.MSG_ID, common.DistanceSensor.MSG_ID];
export const KEY_VARIABLE = 'SEAROOM_MAVLINK_KEY';

/** The autopilot that a channel talks to. */
export interface Peer extends Candidate {
  sender: string;
}

/** The station's side of a MAVLink network, tuned to one system. Other systems are only overheard. */
export class Channel {
  peer!: Peer;
  /** Searoom's own id. */
  readonly system: number;
  /** The link carries as little as a telemetry radio does. */
  readonly isNarrow: boolean;
  /** Another system whose ranges have been heard, and ignored. */
  strayRanges: number | undefined;
  onFrame: (frame: Frame) => void = () => {};
  /** Told of what other systems say on the vehicle's network, such as a pilot's station or a DVL's driver. */
  onOverheard: (frame: Frame) => void = () => {};
  onClosed: () => void = () => {};
  private readonly address: LinkAddress;
  private readonly baud: number | undefined;
  private readonly framer: Framer;
  private readonly commands = new Requests<number, common.MavResult>();
  private readonly modeAnswers = new ModeAnswers();
  private transport: Transport | undefined;
  private forward: Socket | undefined;
  private timer: NodeJS.Timeout | undefined;
  private heardAt = 0;

  constructor(address: LinkAddress) {
    this.address = address;
    this.system = address.number('gcs', 1, 255) ?? OWN_SYSTEM;
    if (address.scheme === 'serial') this.baud = address.number('baud', 9600, 4_000_000) ?? RADIO_BAUD;
    const rates = address.choice('rates', ['full', 'low']);
    this.isNarrow = rates ? rates === 'low' : (this.baud ?? Infinity) <= RADIO_BAUD;
    const signs = address.choice('sign', ['yes', 'no']) === 'yes';
    if (signs && !process.env[KEY_VARIABLE]) address.refuse(`signing needs the passphrase in ${KEY_VARIABLE}`);
    this.framer = new Framer(this.system, OWN_COMPONENT, signs ? process.env[KEY_VARIABLE] : undefined);
  }

  /** Settles once the vehicle's heartbeat has been heard. */
  async open(): Promise<void> {
    const { address } = this;
    const [wanted, forward] = [address.number('system', 1, 255), address.otherEndpoint('forward')];
    address.refuseUnknown();
    const transport = (this.transport = this.baud
      ? await (await import('./serial.ts')).overSerial(address.device, this.baud)
      : await openTransport(address.scheme, address.endpoint));
    this.forward = forward && (await dialUdp(forward));
    const beat = (): void =>
      this.send(
        message(minimal.Heartbeat, {
          // PX4 takes any heartbeat of a ground station for the pilot's, whatever its id.
          type: this.system === PILOT_SYSTEM ? minimal.MavType.GCS : minimal.MavType.ONBOARD_CONTROLLER,
          autopilot: minimal.MavAutopilot.INVALID,
          systemStatus: minimal.MavState.ACTIVE,
          mavlinkVersion: 3,
        }),
      );
    this.timer = setInterval(beat, HEARTBEAT_INTERVAL_MS);
    beat();
    this.peer = await this.discover(transport, wanted);
    this.heardAt = wallSeconds();
    transport.onFrame = (frame, sender) => this.receive(frame, sender);
    transport.onClosed = () => this.onClosed();
    const splitter = new FrameSplitter();
    this.forward?.on('message', (datagram) => {
      for (const frame of splitter.push(datagram)) {
        transport.send(frame.bytes, this.peer.sender);
        this.onOverheard(frame);
      }
    });
  }

  /** Addresses the message to the autopilot, or to `everyone` on the vehicle, if it is of a kind that has an address. */
  send(data: MavLinkData, to?: 'everyone'): void {
    const { peer } = this;
    if (peer) Object.assign(data, { targetSystem: peer.system, targetComponent: to ? 0 : peer.component });
    this.transport?.send(this.framer.write(data), peer?.sender);
  }

  /** Sends a command until the autopilot answers, and returns the answer. `name` is for the error. */
  command(name: string, command: common.MavCmd, parameters: number[]): Promise<common.MavResult> {
    return this.commands.ask(command, name, (confirmation) => {
      if (command === DO_SET_MODE) this.modeAnswers.asked(confirmation, wallSeconds());
      this.send(commandLong(command, parameters, confirmation));
    });
  }

  /** Stops repeating a command whose purpose has been met in another way. */
  settle(command: common.MavCmd): void {
    this.commands.answer(command, common.MavResult.ACCEPTED);
  }

  /** Stops repeating every command, so that none arrives after a pilot has taken over. */
  withdraw(cause: string): void {
    this.commands.abandon(cause);
  }

  close(): void {
    clearInterval(this.timer);
    this.withdraw('the link was closed');
    this.transport?.close();
    this.forward?.close();
    this.transport = this.forward = undefined;
  }

  /** Anything less than a flight stack is taken only once none has shown itself in the whole wait. */
  private discover(transport: Transport, wanted: number | undefined): Promise<Peer> {
    const heard = new Map<string, Peer>();
    return new Promise((resolve, reject) => {
      const decide = (): void => {
        clearTimeout(timer);
        const chosen = likeliestAutopilots([...heard.values()].filter(({ system }) => system === (wanted ?? system)));
        if (chosen.length === 1) return resolve(chosen[0]);
        reject(new LinkError(`cannot connect to ${this.address.text}: ${this.whyNoPeer([...heard.values()])}`));
      };
      let timer = setTimeout(decide, DISCOVERY_TIMEOUT_MS);
      let hasFlightStack = false;
      transport.onFrame = (frame, sender) => {
        const heartbeat = frame.as(minimal.Heartbeat);
        if (!heartbeat || !this.framer.accepts(frame)) return;
        const peer = { system: frame.system, component: frame.component, sender, heartbeat };
        heard.set(`${peer.system} ${peer.component}`, peer);
        if (!isFlightStack(peer) || peer.system !== (wanted ?? peer.system)) return;
        if (wanted !== undefined && peer.component === minimal.MavComponent.AUTOPILOT1) return decide();
        if (hasFlightStack) return;
        hasFlightStack = true;
        clearTimeout(timer);
        timer = setTimeout(decide, RIVALS_WAIT_MS);
      };
    });
  }

  private whyNoPeer(heard: Peer[]): string {
    const systems = likeliestAutopilots(heard).map(({ system }) => system);
    if (systems.length > 0) return `heard system ${systems.join(' and ')}; choose with system=N in the link`;
    const advice = this.baud && heard.length === 0 ? `; is ${this.baud} the right baud rate?` : '';
    return `no heartbeat came from an autopilot${advice}`;
  }

  private receive(frame: Frame, sender: string): void {
    const { peer } = this;
    const now = wallSeconds();
    if (frame.system !== peer.system) {
      if (RANGE_MESSAGES.includes(frame.id)) this.strayRanges = frame.system;
      if (hostOf(sender) === hostOf(peer.sender) && this.framer.accepts(frame)) this.onOverheard(frame);
      return;
    }
    const isAutopilot = frame.component === peer.component;
    // A companion computer may send from a port of its own, but commands must never follow it there.
    const isKnown = isAutopilot
      ? sender === peer.sender || now - this.heardAt >= MOVES_AFTER
      : hostOf(sender) === hostOf(peer.sender);
    if (!isKnown) return;
    this.forward?.send(frame.bytes);
    if (!this.framer.accepts(frame)) return;
    if (isAutopilot) [peer.sender, this.heardAt] = [sender, now];
    const answer = isAutopilot ? frame.as(common.CommandAck) : undefined;
    // An answer to another station's command is not ours. Older firmware leaves the address at zero.
    if (answer && [0, this.system].includes(answer.targetSystem) && answer.result !== common.MavResult.IN_PROGRESS)
      this.heed(answer, now);
    this.onFrame(frame);
  }

  private heed({ command, result }: common.CommandAck, wall: number): void {
    if (command !== DO_SET_MODE || this.modeAnswers.isCurrent(wall)) this.commands.answer(command, result);
  }
}

export function commandLong(
  command: common.MavCmd,
  parameters: number[],
  confirmation: number = 0,
): common.CommandLong {
  const [_param1 = 0, _param2 = 0, _param3 = 0, , , , _param7 = 0] = parameters;
  return message(common.CommandLong, { command, confirmation, _param1, _param2, _param3, _param7 });
}
