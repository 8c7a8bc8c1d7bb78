import type { LinkAddress } from '../address.ts';
import type { Bridge } from './bridge.ts';
import { examine, lacksHold, unfitness, type Findings } from './examination.ts';
import { ROS, type Header } from './messages.ts';
import { COMMAND_FORMS, type CommandForm } from './setpoints.ts';

/** The topic that a vehicle is commanded on: its type, and whether anything heeds it. */
export class CommandTopic {
  readonly form: CommandForm;
  readonly name: string;
  private readonly twist: 'plain' | 'stamped' | undefined;
  private findings: Findings = {};
  private underWay: Promise<void> | undefined;
  private isExamined = false;

  constructor(address: LinkAddress) {
    this.form = address.choice('command', COMMAND_FORMS) ?? 'trajectory';
    this.name = (address.option('command_topic') ?? ROS[this.form].name).replace(/^\/?/, '/');
    this.twist = address.choice('twist', ['plain', 'stamped']);
    if (this.twist && this.form !== 'velocity') address.refuse('twist goes with command=velocity');
  }

  get unfit(): string | undefined {
    const found = this.findings.types?.get(this.name);
    const fault = unfitness(this.findings, this.form, this.name);
    if (fault || !found || found === this.type) return fault;
    return `${this.name} carries ${found}, not ${this.type}. Take the option twist out of the link`;
  }

  /** What to check if the vehicle does not move. */
  get whyStill(): string {
    const { form, name, type, findings } = this;
    const sent = `commands go to ${name} as ${type}`;
    const option =
      form !== 'velocity'
        ? `If it takes ${ROS.velocity.name}, add command=velocity to the link`
        : type === ROS.velocity.type && !findings.types?.get(name)
          ? `If it takes ${ROS.stampedVelocity.type}, add twist=stamped to the link`
          : 'If its driver takes another topic, add command_topic=NAME to the link';
    const check = findings.hasSubscriber
      ? 'which has a subscriber. Check that the motors are enabled, and that nothing else publishes there'
      : 'and the server has not said that anything subscribes to it';
    return this.unfit ?? `${sent}, ${check}. ${option}`;
  }

  /** Nothing more need be asked before it is used. */
  get isProven(): boolean {
    return this.isExamined && !this.unfit && (this.form !== 'trajectory' || !!this.findings.missing);
  }

  /** Whether the vehicle is known to have a topic. */
  has(topic: string): boolean {
    return this.findings.types?.has(topic) ?? false;
  }

  /** Whether rosapi can be asked again without filling the vehicle's log with errors. */
  get hasRosapi(): boolean {
    return this.findings.hasSubscriber !== undefined;
  }

  private get type(): string {
    if (this.form !== 'velocity') return ROS[this.form].type;
    const isStamped = this.twist
      ? this.twist === 'stamped'
      : this.findings.types?.get(this.name) === ROS.stampedVelocity.type;
    return ROS[isStamped ? 'stampedVelocity' : 'velocity'].type;
  }

  /** Asks the server anew. It is advertised only afterwards, or the type found might be our own guess. */
  examine(bridge: Bridge): Promise<void> {
    this.underWay ??= examine(bridge, this.form, this.name).then(({ types, hasSubscriber, missing }) => {
      const old = this.findings;
      this.findings = {
        types: types ?? old.types,
        hasSubscriber: hasSubscriber ?? old.hasSubscriber,
        missing: missing ?? old.missing,
      };
      [this.underWay, this.isExamined] = [undefined, true];
      this.advertise(bridge);
    });
    return this.underWay;
  }

  /** Settles once all is known that can be. With `mayTryHold`, /hold is sought even where rosapi lists no services. */
  async examined(bridge: Bridge, mayTryHold: () => boolean): Promise<void> {
    if (!this.isExamined || this.unfit) await this.examine(bridge);
    const { missing, types } = this.findings;
    const isOpen = !missing || (missing.length > 0 && !types);
    if (this.form === 'trajectory' && isOpen && mayTryHold())
      this.findings.missing = (await lacksHold(bridge)) ? [ROS.hold.name] : [];
  }

  /** Does no harm if it has been done. */
  advertise(bridge: Bridge): void {
    if (this.isExamined && !this.unfit) bridge.advertise(this.name, this.type);
  }

  publish(bridge: Bridge, message: object): void {
    bridge.publish(this.name, this.type, message);
  }

  publishTwist(bridge: Bridge, twist: object, header: Header): void {
    this.publish(bridge, this.type === ROS.stampedVelocity.type ? { header, twist } : twist);
  }
}
