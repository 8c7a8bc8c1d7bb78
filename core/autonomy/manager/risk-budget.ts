import { formatChance } from '../geometry/chance.ts';

/** Of what is left in clear water, the share that a way through may take.  */
const WAY_IN_SHARE = 0.5;
/** Once the promise is broken, the share of it that is granted again: once to go on, and once to come home. */
const OVERDRAFT_SHARE = 0.25;
const MAX_OVERDRAFTS = 2;

/** The stretch that is sent is judged against more than its plan was. It may cost this many times the plan, and this share of what is left. */
const STRETCH_FACTOR = 2;
const STRETCH_SHARE = 0.01;

/** What traffic has cost counts against later plans up to this share of the promise. Turning back would not win it back. */
const TRAFFIC_SHARE = 0.5;

/** What plans may spend of 1 - p_mission. */
export class RiskBudget {
  private readonly pMission: number | undefined;
  private readonly promised: number;
  private limit: number;
  /** Times that the limit has been passed, and raised. */
  private overdrafts = 0;
  /** All that has been booked, and the part of that which counts against plans. */
  private total = 0;
  private spent = 0;
  private spentInClearWater = 0;

  constructor(pMission: number | undefined) {
    this.pMission = pMission;
    this.limit = this.promised = pMission === undefined ? Infinity : 1 - pMission;
  }

  get left(): number {
    return Math.max(0, this.limit - this.spent);
  }

  /** What a plan may take. The rest covers the walls that are still to be seen. */
  get allowance(): number {
    return Math.max(0, WAY_IN_SHARE * (this.limit - this.spentInClearWater) - this.wayIn);
  }

  /** What has been spent since the vehicle was last in clear water. */
  get wayIn(): number {
    return this.spent - this.spentInClearWater;
  }

  get isBroken(): boolean {
    return this.total > this.promised;
  }

  get isOnlyForHome(): boolean {
    return this.overdrafts >= MAX_OVERDRAFTS;
  }

  /** For the operator, after "the". */
  get breach(): string {
    const [spent, promised] = [formatChance(this.total), formatChance(this.promised, 'down')];
    return `promise of p_mission ${this.pMission} is broken: the risk taken is up to ${spent}, against a limit of ${promised}`;
  }

  /** What the first stretch of a plan may take, if the whole plan was to take `planned`. */
  forStretchOf(planned: number): number {
    return Math.min(this.left, STRETCH_FACTOR * planned + STRETCH_SHARE * this.left);
  }

  /** `spent` is for what stands still. Returns whether this is what breaks the promise. */
  spend(spent: number, byTraffic: number = 0): boolean {
    const wasBroken = this.isBroken;
    this.total = Math.min(1, spent + byTraffic);
    this.spent = spent + Math.min(byTraffic, TRAFFIC_SHARE * this.promised);
    return this.isBroken && !wasBroken;
  }

  /** Call this whenever the vehicle is in clear water. */
  settle(): void {
    this.spentInClearWater = this.spent;
    if (this.spent < this.limit || this.isOnlyForHome) return;
    this.overdrafts++;
    this.limit = this.spent + OVERDRAFT_SHARE * this.promised;
  }
}
