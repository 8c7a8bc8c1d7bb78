import type { SensorView } from '../../autonomy/mapping/scan.ts';
import type { LinkAddress } from '../address.ts';
import type { Intake } from '../intake.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import type { Bridge } from './bridge.ts';
import { frameName, ROS } from './messages.ts';
import { Opening } from './opening.ts';
import { RosReader, type Role } from './reader.ts';
import { Subscriptions, topicListSchema } from './subscriptions.ts';
import { TfPoses } from './tf-poses.ts';

/** Seconds after connecting at which other topics are first looked for. */
const FIRST_SEARCH = 1;
/** Seconds after which silent topics are first subscribed to afresh. The wait then doubles, up to the second figure. */
const [FIRST_RENEWAL, LONGEST_RENEWAL] = [3, 30];
/** With no odometry after this many seconds, the poses are taken from tf. */
const TF_AFTER = 2.2;
/** Seconds for which topics stay thinned after a backlog. */
const THINNED_FOR = 60;
/** A sensor that sweeps within this many seconds sends whole sweeps, so that any one can be spared. */
const QUICK_SWEEP = 0.5;

/** Finds a vehicle's topics, keeps subscribed to them, and has their messages read. */
export class Listening {
  readonly reader: RosReader;
  readonly opening: Opening;
  private readonly intake: Intake;
  private readonly sensor: SensorView;
  private readonly subscriptions: Subscriptions;
  private readonly tf: TfPoses;
  private began = 0;
  /** Seconds from then. */
  private due = { search: FIRST_SEARCH, renewal: FIRST_RENEWAL };
  private thinnedUntil = 0;

  constructor(address: LinkAddress, intake: Intake, sensor: SensorView) {
    this.intake = intake;
    this.sensor = sensor;
    this.reader = new RosReader(intake, sensor, address.choice('frame', ['enu', 'ned']), {
      noReturnIsFree: address.choice('no_return', ['free']) !== undefined,
    });
    this.opening = new Opening(({ role, topic, message, wall }) => {
      if (this.reader.read(role, topic, message, wall)) this.subscriptions.hear(role);
    });
    this.subscriptions = new Subscriptions(address);
    const body = address.option('body');
    this.tf = new TfPoses(body && frameName(body));
  }

  /** Where ranges were looked for, if none has come. */
  get whySilent(): string | undefined {
    return this.subscriptions.whySilent;
  }

  /** For each new connection. */
  begin(bridge: Bridge): void {
    [this.began, this.due] = [wallSeconds(), { search: FIRST_SEARCH, renewal: FIRST_RENEWAL }];
    this.subscribe(bridge);
  }

  hear(topic: string, message: unknown): void {
    const { subscriptions, tf } = this;
    const role = subscriptions.roles.get(topic);
    // Odometry that is refused is not made up for by tf, and none that comes late is mixed with tf's.
    if (role === 'odometry') subscriptions.hear(role);
    if (role && !(role === 'odometry' && tf.body)) this.take(role, topic, message);
    if (topic !== ROS.transforms.name || !(tf.body || subscriptions.wantsTf || subscriptions.mayUseTf)) return;
    for (const odometry of tf.read(message)) this.take('odometry', topic, odometry);
  }

  /** Call this now and then. */
  keepHouse(bridge: Bridge): void {
    const { subscriptions, due } = this;
    const now = wallSeconds();
    const age = now - this.began;
    this.opening.check(now);
    if (subscriptions.wantsTf || (subscriptions.mayUseTf && age > TF_AFTER)) this.chooseBody();
    if (age > due.search && age < due.search + FIRST_RENEWAL)
      bridge.probe(ROS.topics.name, ({ result, values }) => {
        due.search = result && subscriptions.silent.length > 0 ? due.renewal : Infinity;
        this.discover(bridge, values);
      });
    if (age > due.renewal) {
      due.renewal += Math.min(due.renewal, LONGEST_RENEWAL);
      for (const request of subscriptions.silent) bridge.subscribeAfresh(request);
    }
    if (!subscriptions.thinning || now < this.thinnedUntil) return;
    subscriptions.thinning = undefined;
    this.subscribe(bridge);
  }

  /** The link has backed up. `pace` is how fast the vehicle's clock runs. */
  thin(bridge: Bridge, pace: number): void {
    this.thinnedUntil = wallSeconds() + THINNED_FOR;
    if (this.subscriptions.thinning) return;
    this.subscriptions.thinning = { pace, hasWholeSweeps: this.sensor.sweepTime <= QUICK_SWEEP };
    this.subscribe(bridge);
  }

  private take(role: Role, topic: string, message: unknown): void {
    this.opening.take({ role, topic, message, wall: wallSeconds() }, () => this.reader.preview(message));
  }

  private subscribe(bridge: Bridge): void {
    for (const request of this.subscriptions.requests) bridge.subscribe(request);
  }

  private chooseBody(): void {
    const [{ tf }, { listener }] = [this, this.intake];
    if (tf.body) return;
    const { candidates } = tf;
    if (candidates.length > 1)
      listener?.warn(`tf moves several bodies: ${candidates.join(', ')}. Add body=FRAME to the link.`);
    if (candidates.length === 1)
      listener?.inform?.(`Poses are taken from tf, for the frame "${(tf.body = candidates[0])}"`);
  }

  private discover(bridge: Bridge, values: unknown): void {
    const list = topicListSchema.safeParse(values).data;
    const news = list ? this.subscriptions.adopt(list) : [];
    for (const { text, isFault } of news) this.intake.listener?.[isFault ? 'warn' : 'inform']?.(text);
    this.subscribe(bridge);
  }
}
