import type { Clock } from '../link/clock.ts';
import type { Answer, Order, Vehicle } from '../link/vehicle.ts';

/** Seconds from a failed order until it is given again. */
const REPEAT_AFTER = 1;

/** Gives an order once. */
export function giveOrder(vehicle: Vehicle, order: Order, answer: Answer): void {
  if (vehicle.order) return vehicle.order(order, answer);
  const given = vehicle[order]?.();
  if (given) given.then(() => answer(), answer);
  else answer();
}

/** The latest order, which is given again and again until the vehicle confirms it or another takes its place. */
export class StandingOrder {
  private readonly vehicle: Vehicle;
  private readonly clock: Clock;
  private readonly changed: () => void;
  private open: { order: Order; answer: Answer; failedAt?: number; repeatAt: number } | undefined;

  constructor(vehicle: Vehicle, clock: Clock, changed: () => void) {
    this.vehicle = vehicle;
    this.clock = clock;
    this.changed = changed;
  }

  /** Undefined when nothing waits for the vehicle. */
  get status(): 'sent' | 'overdue' | undefined {
    return this.open && (this.open.failedAt === undefined ? 'sent' : 'overdue');
  }

  get name(): Order | undefined {
    return this.open?.order;
  }

  /** Seconds since the order first failed; 0 if it has not. */
  get overdueFor(): number {
    return this.clock.now() - (this.open?.failedAt ?? this.clock.now());
  }

  /** `answer` hears of the first try, and of a later one only if that succeeds. */
  give(order: Order, answer: Answer = () => {}): void {
    // Whoever still waits for the same order hears that this one was confirmed.
    const earlier = this.open?.order === order ? this.open.answer : undefined;
    let isConfirmed = false;
    const tell: Answer = (error) => {
      if (isConfirmed) return;
      isConfirmed = !error;
      if (isConfirmed) earlier?.();
      answer(error);
    };
    this.open = { order, answer: tell, repeatAt: Infinity };
    this.try(this.open);
    this.changed();
  }

  withdraw(): void {
    this.open = undefined;
  }

  tick(): void {
    if (this.open && this.clock.now() >= this.open.repeatAt) this.try(this.open);
  }

  private try(open: NonNullable<StandingOrder['open']>): void {
    const isFirst = open.failedAt === undefined;
    open.repeatAt = Infinity;
    giveOrder(this.vehicle, open.order, (error) => {
      if (error) [open.failedAt, open.repeatAt] = [open.failedAt ?? this.clock.now(), this.clock.now() + REPEAT_AFTER];
      else if (this.open === open) this.open = undefined;
      if (isFirst || !error) open.answer(error);
      this.changed();
    });
  }
}
