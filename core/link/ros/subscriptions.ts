import { z } from 'zod';
import type { LinkAddress } from '../address.ts';
import { plainType, type Subscription } from './dialect.ts';
import { ROS } from './messages.ts';
import type { Role } from './reader.ts';

/** The link's option that names each role's topics. */
const OPTIONS = {
  odometry: 'odom',
  laserScan: 'scan',
  pointCloud: 'points',
  range: 'range',
  battery: 'battery',
} as const;
const RANGE_ROLES = ['laserScan', 'pointCloud', 'range'] as const;
const isOfRanges = (role: Role): boolean => RANGE_ROLES.some((each) => each === role);

/**
 * The least milliseconds between a topic's messages, and how many may wait on the vehicle. They let through a sonar's
 * many small scans, the bursts of tf's several publishers, and a simulator at twenty times real time.
 */
const LIMITS: Record<Role, [throttle: number, queue: number]> = {
  odometry: [2, 5],
  transforms: [0, 100],
  laserScan: [1, 20],
  pointCloud: [2, 5],
  range: [1, 10],
  battery: [50, 1],
  truth: [2, 5],
  collision: [0, 5],
};
/** The vehicle's milliseconds between messages on a link that has backed up. Only the newest then waits. */
const THINNED: Partial<Record<Role, number>> = { odometry: 50, laserScan: 100, pointCloud: 500 };

export const topicListSchema = z.object({ topics: z.array(z.string()), types: z.array(z.string()) });

/** Which topics are listened to: those that the link's address names, else the usual names, else what can be found. */
export class Subscriptions {
  /**
   * ROS 2's rosbridge gives its second client of a topic only one of the latched messages. Under another spelling, the
   * topic has a subscription of its own, which gets them all.
   */
  readonly roles = new Map<string, Role>([
    ['/tf_static', 'transforms'],
    ['tf_static', 'transforms'],
  ]);
  /** The poses are to come from tf. */
  readonly wantsTf: boolean;
  /** Set on a link that has backed up: how fast the vehicle's clock runs, and whether each scan is a whole sweep. */
  thinning: { pace: number; hasWholeSweeps: boolean } | undefined;
  private readonly named = new Set<Role>();
  private readonly heard = new Set<Role>();

  constructor(address: LinkAddress) {
    this.wantsTf = /^\/?tf$/i.test(address.option('odom') ?? '') || address.option('body') !== undefined;
    if (this.wantsTf) this.named.add('odometry');
    for (const [role, option] of Object.entries(OPTIONS) as [Role, string][])
      for (const name of (!this.named.has(role) && address.option(option)?.split(',')) || []) {
        this.named.add(role);
        this.roles.set(name.startsWith('/') ? name : `/${name}`, role);
      }
    const sensorIsNamed = this.named.has('laserScan') || this.named.has('pointCloud') || address.option('ping360');
    if (sensorIsNamed) for (const role of RANGE_ROLES) this.named.add(role);
    for (const role of ['truth', 'collision', 'transforms', ...Object.keys(OPTIONS)] as Role[])
      if (!this.named.has(role) && !this.roles.has(ROS[role].name)) this.roles.set(ROS[role].name, role);
  }

  get requests(): Subscription[] {
    return [...this.roles].map(([topic, role]) => {
      const [throttle, queue] = this.limitsOf(role);
      return { topic, type: ROS[role].type, isBinary: isOfRanges(role), throttle, queue };
    });
  }

  /** Those for the odometry or the ranges, where none of that kind has come. */
  get silent(): Subscription[] {
    const hasRanges = RANGE_ROLES.some((role) => this.heard.has(role));
    const isSilent = (role: Role): boolean =>
      isOfRanges(role) ? !hasRanges : role === 'odometry' && !this.heard.has(role);
    return this.requests.filter(({ topic }) => isSilent(this.roles.get(topic)!));
  }

  /** No odometry has come, and none was named. */
  get mayUseTf(): boolean {
    return !this.heard.has('odometry') && !this.named.has('odometry');
  }

  /** Where ranges were looked for, if none has come. */
  get whySilent(): string | undefined {
    if (RANGE_ROLES.some((role) => this.heard.has(role))) return undefined;
    const topics = [...this.roles].filter(([, role]) => isOfRanges(role));
    const names = topics.map(([name]) => name).join(', ');
    return names ? `nothing has come on ${names}. Name the sensor's topic with scan=TOPIC or points=TOPIC` : undefined;
  }

  hear(role: Role): void {
    this.heard.add(role);
  }

  /** Takes up other topics for what has not been heard, where the choice is plain. Returns what to tell the operator. */
  adopt({ topics, types }: z.infer<typeof topicListSchema>): { text: string; isFault: boolean }[] {
    const news: { text: string; isFault: boolean }[] = [];
    const find = (role: Role): boolean => {
      if (this.heard.has(role) || this.named.has(role)) return true;
      const found = topics.filter((name, i) => plainType(types[i] ?? '') === ROS[role].type && !this.roles.has(name));
      const option = OPTIONS[role as keyof typeof OPTIONS];
      if (found.length > 1 && role !== 'range')
        news.push({
          text: `Several topics carry ${ROS[role].type}: ${found.join(', ')}. Add ${option}=TOPIC to the link.`,
          isFault: true,
        });
      else
        for (const name of found) {
          this.roles.set(name, role);
          news.push({ text: `Listening to ${name} for ${ROS[role].type}`, isFault: false });
        }
      return found.length > 0;
    };
    find('odometry');
    find('battery');
    if (!RANGE_ROLES.some((role) => this.heard.has(role))) RANGE_ROLES.some(find);
    return news;
  }

  private limitsOf(role: Role): [throttle: number, queue: number] {
    const [{ thinning }, interval] = [this, THINNED[role]];
    if (!thinning || !interval || (role !== 'odometry' && !thinning.hasWholeSweeps)) return LIMITS[role];
    return [Math.ceil(interval / Math.max(1, thinning.pace)), 1];
  }
}
