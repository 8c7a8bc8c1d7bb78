/** The time constants that are tried, s: none, and then from 0.1 to 5 in equal ratios. */
const LAGS = [0, ...Array.from({ length: 32 }, (_, i) => 0.1 * 50 ** (i / 31))];
/** Before anything is measured, no lag at all is as likely as this many of the others. */
const NO_LAG_WEIGHT = 12;
/** A lag below this share of the one that is expected starts with this weight. */
const [EXPECTED_SHARE, UNEXPECTED_WEIGHT] = [0.8, 0.02];
/** Noise alone gives estimates below this many seconds, so those say nothing of another rate. */
const LEAST_EXPECTED = 0.2;
/** Too long a lag makes for harsh commands, so the estimate is the one that this share of the belief lies below. */
const QUANTILE = 0.25;
/** Seconds over which a rate is measured, and for which an order stands. */
const [WINDOW, ORDER_KEPT] = [0.39, 1];
/** A window tells of the lag if the quickest and the slowest candidate change by this share of the noise apart. */
const TELLING = 0.5;
/** The stated noise counts for this many windows, and the last so many that told are remembered. */
const [NOISE_WEIGHT, REMEMBERED] = [3, 150];

/**
 * Learns the time constant with which one of a vehicle's rates, its speed or its turn, follows what it is told. Each
 * candidate is fed the same orders. They are compared by changes of rate, which a steady current does not affect.
 */
export class Response {
  /** Seconds. */
  lag = 0;
  private readonly noise: number;
  private orders: { t: number; rate: number }[] = [];
  private t = -Infinity;
  private readonly rates = LAGS.map(() => 0);
  private readonly misfits = LAGS.map(() => 0);
  private count = 0;
  private expected = 0;
  /** How far the vehicle and each candidate have moved in this window, and their mean rates in the one before. */
  private window = newWindow();
  private before: { measured: number; rates: number[] } | undefined;

  /** `noise` is one sigma of the change in rate from one window to the next that no order explains. */
  constructor(noise: number) {
    this.noise = noise;
  }

  /** The vehicle has been told to make `rate` from time `t`. */
  told(t: number, rate: number): void {
    this.orders = [...this.orders.filter((order) => order.t < t), { t, rate }];
  }

  /** For what another rate has shown. A hull that is slow to turn is seldom quicker to gather way, and its turn is far easier to measure. */
  expectAtLeast(lag: number): void {
    const expected = lag < LEAST_EXPECTED ? 0 : lag;
    if (expected === this.expected) return;
    this.expected = expected;
    this.estimate();
  }

  /** The rate that the orders so far will have brought it to by time `t`. */
  expectedAt(t: number): number {
    let rate = this.rates[LAGS.indexOf(this.lag)];
    for (const { seconds, told } of this.stretchesTo(t)) rate = told + (rate - told) * decay(seconds, this.lag);
    return rate;
  }

  /** It has `moved` since the last call. `doubt` is how much its rate may have changed meanwhile for other reasons. */
  follow(t: number, moved: number, doubt: number = 0): void {
    const { orders, rates, window } = this;
    const isTold = orders[0]?.t <= this.t && t - this.t < ORDER_KEPT && t - orders.at(-1)!.t < ORDER_KEPT;
    for (const { seconds, told } of this.stretchesTo(t))
      LAGS.forEach((lag, i) => {
        const left = decay(seconds, lag);
        window.moves[i] += told * seconds + (rates[i] - told) * lag * (1 - left);
        rates[i] = told + (rates[i] - told) * left;
      });
    [window.seconds, window.moved, window.doubt] = [
      window.seconds + t - this.t,
      window.moved + moved,
      window.doubt + doubt,
    ];
    this.t = t;
    while (orders[1]?.t <= t) orders.shift();
    if (!isTold) [this.window, this.before] = [newWindow(), undefined];
    else if (window.seconds > WINDOW) this.compare();
  }

  /** An order that nothing follows has lapsed. */
  private stretchesTo(until: number): { seconds: number; told: number }[] {
    return this.orders.flatMap(({ t, rate }, i) => {
      const seconds = Math.min(until, this.orders[i + 1]?.t ?? Infinity) - Math.max(t, this.t);
      return seconds > 0 ? [{ seconds, told: this.t > t + ORDER_KEPT ? 0 : rate }] : [];
    });
  }

  private compare(): void {
    const { before, noise, misfits } = this;
    const { seconds, moved, moves, doubt } = this.window;
    const now = { measured: moved / seconds, rates: moves.map((move) => move / seconds) };
    [this.window, this.before] = [newWindow(), now];
    const changes = now.rates.map((rate, i) => rate - (before?.rates[i] ?? rate));
    if (!before || Math.max(...changes) - Math.min(...changes) < TELLING * noise) return;
    const kept = 1 - 1 / REMEMBERED;
    const variance = noise ** 2 + doubt ** 2;
    changes.forEach((change, i) => {
      misfits[i] = kept * misfits[i] + (now.measured - before.measured - change) ** 2 / variance;
    });
    this.count = kept * this.count + 1;
    this.estimate();
  }

  /** The true noise is not known, so the likelihood is Student's. */
  private estimate(): void {
    const { misfits, expected } = this;
    const prior = (lag: number): number =>
      (lag === 0 ? NO_LAG_WEIGHT : 1) * (lag < EXPECTED_SHARE * expected ? UNEXPECTED_WEIGHT : 1);
    const least = Math.min(...misfits) + NOISE_WEIGHT;
    const beliefs = misfits.map(
      (misfit, i) => prior(LAGS[i]) * ((misfit + NOISE_WEIGHT) / least) ** (-(this.count + NOISE_WEIGHT) / 2),
    );
    let below = QUANTILE * beliefs.reduce((sum, belief) => sum + belief);
    this.lag = LAGS[beliefs.findIndex((belief) => (below -= belief) <= 0)];
  }
}

const decay = (seconds: number, lag: number): number => (lag > 0 ? Math.exp(-seconds / lag) : 0);

function newWindow(): { seconds: number; moved: number; doubt: number; moves: number[] } {
  return { seconds: 0, moved: 0, doubt: 0, moves: LAGS.map(() => 0) };
}
