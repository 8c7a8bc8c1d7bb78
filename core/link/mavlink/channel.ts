import type { Socket } from 'node:dgram';
import { common, minimal, type MavLinkData } from 'node-mavlink';
import type { LinkAddress } from '../address.ts';
import { dialUdp } from '../datagrams.ts';
import { Requests } from '../retry.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import { LinkError } from '../vehicle.ts';
import { isAutopilot } from './autopilots.ts';
import { Framer, FrameSplitter, message, type Frame } from './frames.ts';
import { openTransport, type Transport } from './transport.ts';

/** Not 255, so that the autopilot still notices when a pilot's own ground station goes silent. */
const OWN_SYSTEM = 254;
const OWN_COMPONENT = minimal.MavComponent.MISSIONPLANNER;
const HEARTBEAT_INTERVAL_MS = 500;
const DISCOVERY_TIMEOUT_MS = 8000;
/** After the first heartbeat, others get this long to show themselves. Each beats once a second. */
const RIVALS_WAIT_MS = 1300;
/** The vehicle may come from a new address after this many seconds of silence from its old one. */
const MOVES_AFTER = 2;
export const KEY_VARIABLE = 'SEAROOM_MAVLINK_KEY';

/** The autopilot that a channel talks to. */
export interface Peer {
  system: number;
  component: number;
  sender: string;
  heartbeat: minimal.Heartbeat;
}

/** The station's side of a MAVLink network, tuned to one system. Other systems are never heard beyond here. */
export class Channel {
  peer!: Peer;
  onFrame: (frame: Frame) => void = () => {};
  onClosed: () => void = () => {};
  private readonly address: LinkAddress;
  private readonly system: number;
  private readonly framer: Framer;
  private readonly commands = new Requests<number, common.MavResult>();
  private transport: Transport | undefined;
  private forward: Socket | undefined;
  private timer: NodeJS.Timeout | undefined;
  private heardAt = 0;

  constructor(address: LinkAddress) {
    this.address = address;
    this.system = address.number('gcs', 1, 255) ?? OWN_SYSTEM;
    const signs = address.choice('sign', ['yes', 'no']) === 'yes';
    if (signs && !process.env[KEY_VARIABLE]) address.refuse(`signing needs the passphrase in ${KEY_VARIABLE}`);
    this.framer = new Framer(this.system, OWN_COMPONENT, signs ? process.env[KEY_VARIABLE] : undefined);
  }

  /** Settles once the vehicle's heartbeat has been heard. */
  async open(): Promise<void> {
    const { address } = this;
    const [wanted, forward] = [address.number('system', 1, 255), address.otherEndpoint('forward')];
    address.refuseUnknown();
    const transport = (this.transport = await openTransport(address.scheme, address.endpoint));
    this.forward = forward && (await dialUdp(forward));
    const beat = (): void =>
      this.send(
        message(minimal.Heartbeat, {
          type: minimal.MavType.GCS,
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
      for (const { bytes } of splitter.push(datagram)) transport.send(bytes, this.peer.sender);
    });
  }

  /** Addresses the message to the autopilot, if it is of a kind that has an address. */
  send(data: MavLinkData): void {
    const { peer } = this;
    if (peer) Object.assign(data, { targetSystem: peer.system, targetComponent: peer.component });
    this.transport?.send(this.framer.write(data), peer?.sender);
  }

  /** Sends a command until the autopilot answers, and returns the answer. `name` is for the error. */
  command(name: string, command: common.MavCmd, parameters: number[]): Promise<common.MavResult> {
    return this.commands.ask(command, name, (confirmation) =>
      this.send(commandLong(command, parameters, confirmation)),
    );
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

  private discover(transport: Transport, wanted: number | undefined): Promise<Peer> {
    const found = new Map<number, Peer>();
    return new Promise((resolve, reject) => {
      const decide = (): void => {
        clearTimeout(timer);
        const peer = found.get(wanted ?? (found.size === 1 ? [...found.keys()][0] : -1));
        if (peer) return resolve(peer);
        const heard = `heard system ${[...found.keys()].join(' and ')}; choose with system=N in the link`;
        reject(
          new LinkError(
            `cannot connect to ${this.address.text}: ${found.size > 0 ? heard : 'no heartbeat came from an autopilot'}`,
          ),
        );
      };
      let timer = setTimeout(decide, DISCOVERY_TIMEOUT_MS);
      transport.onFrame = (frame, sender) => {
        const heartbeat = frame.as(minimal.Heartbeat);
        if (!heartbeat || !isAutopilot(heartbeat) || !this.framer.accepts(frame)) return;
        if (wanted === undefined && found.size === 0) {
          clearTimeout(timer);
          timer = setTimeout(decide, RIVALS_WAIT_MS);
        }
        found.set(frame.system, { system: frame.system, component: frame.component, sender, heartbeat });
        if (frame.system === wanted) decide();
      };
    });
  }

  private receive(frame: Frame, sender: string): void {
    const { peer } = this;
    const now = wallSeconds();
    if (frame.system !== peer.system || (sender !== peer.sender && now - this.heardAt < MOVES_AFTER)) return;
    this.forward?.send(frame.bytes);
    if (!this.framer.accepts(frame)) return;
    [peer.sender, this.heardAt] = [sender, now];
    const answer = frame.component === peer.component ? frame.as(common.CommandAck) : undefined;
    // An answer to another station's command is not ours. Older firmware leaves the address at zero.
    if (answer && [0, this.system].includes(answer.targetSystem) && answer.result !== common.MavResult.IN_PROGRESS)
      this.commands.answer(answer.command, answer.result);
    this.onFrame(frame);
  }
}

export function commandLong(
  command: common.MavCmd,
  parameters: number[],
  confirmation: number = 0,
): common.CommandLong {
  const [_param1 = 0, _param2 = 0, _param3 = 0] = parameters;
  return message(common.CommandLong, { command, confirmation, _param1, _param2, _param3 });
}
