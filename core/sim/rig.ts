import { Random } from '../autonomy/geometry/random.ts';
import { STEP } from '../autonomy/motion/model.ts';
import type { Mission } from '../mission/schema.ts';
import { pace } from './pacer.ts';
import { Radio, type Impairment } from './radio.ts';
import type { Simulator, Tick } from './simulator.ts';

export interface RigOptions extends Impairment {
  seed: number;
  /** Times real time. */
  speed: number;
  /** Seconds in which the battery runs flat. Without it, no battery is reported. */
  endurance?: number;
  /** The time constant with which the vehicle follows a velocity, s. */
  response?: number;
  /** The ranges come from a Ping360, and not by the vehicle's own protocol. */
  ping360?: boolean;
}

/** A simulator that runs against the wall clock behind a radio, for the protocols' servers to share. */
export class Rig {
  readonly simulator: Simulator;
  readonly mission: Mission;
  readonly options: RigOptions;
  readonly radio: Radio;
  /** Each is told of every step, with the step's number. */
  readonly watchers: ((tick: Tick, step: number) => void)[] = [];
  private steps = 0;
  private isRunning = false;
  private stopPacing: (() => void) | undefined;

  constructor(simulator: Simulator, mission: Mission, options: RigOptions) {
    this.simulator = simulator;
    this.mission = mission;
    this.options = options;
    this.radio = new Radio(options, new Random(options.seed, 4));
  }

  /** The share that is left. */
  get battery(): number | undefined {
    const { endurance } = this.options;
    return endurance && Math.max(0, 1 - this.simulator.time / endurance);
  }

  /** Takes in a message from a station. One that `isSure` is not lost. */
  receive(obey: () => void, isSure: boolean = false): void {
    this.stopPacing ??= pace(this.options.speed, () => this.step());
    if (isSure) this.radio.carrySurely(obey);
    else this.radio.carry(obey);
  }

  /** Starts the vehicle's clock, if it has not started. */
  start(): void {
    this.isRunning = true;
  }

  stop(): void {
    this.stopPacing?.();
    this.stopPacing = () => {};
  }

  private step(): void {
    const { simulator, radio } = this;
    if (this.isRunning) simulator.step();
    radio.advance(STEP, simulator.time);
    if (!this.isRunning) return;
    const tick = simulator.observe();
    for (const watch of this.watchers) watch(tick, this.steps);
    this.steps++;
  }
}
