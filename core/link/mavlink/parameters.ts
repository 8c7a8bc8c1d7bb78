import { common, type MavLinkData } from 'node-mavlink';
import { message, type Frame } from './frames.ts';

/** An autopilot says nothing of a parameter that it lacks, so one is given up after this many rounds of asking. */
const ROUNDS = 6;
/** ArduPilot drops requests beyond the 20 that it can queue. */
const PER_ROUND = 18;

/** Those of an autopilot's parameters that have been asked for. One that another station changes is heard of too. */
export class Parameters {
  private readonly values = new Map<string, number>();
  /** How often each has been asked for in vain. Other names for one parameter share an entry. */
  private readonly wanted = new Map<string, number>();
  private readonly isBytewise: boolean;

  /** PX4 puts the bytes of a whole number in the message's float, where ArduPilot puts its value. */
  constructor(isBytewise: boolean) {
    this.isBytewise = isBytewise;
  }

  get isSettled(): boolean {
    return [...this.wanted.keys()].every((name) => !this.isPending(name));
  }

  get hasAny(): boolean {
    return this.values.size > 0;
  }

  /** A parameter that was renamed is given as `OLD|NEW`. */
  get(name: string): number | undefined {
    return name
      .split('|')
      .map((each) => this.values.get(each))
      .find((value) => value !== undefined);
  }

  /** Returns whether any is new. */
  want(...names: string[]): boolean {
    const fresh = names.filter((name) => !this.wanted.has(name));
    for (const name of fresh) this.wanted.set(name, 0);
    return fresh.length > 0;
  }

  isPending(name: string): boolean {
    return this.wanted.get(name)! <= ROUNDS && this.get(name) === undefined;
  }

  /** The next round's. */
  requests(): MavLinkData[] {
    const names = [...this.wanted.keys()].filter((name) => this.isPending(name)).slice(0, PER_ROUND);
    for (const name of names) this.wanted.set(name, this.wanted.get(name)! + 1);
    return names
      .flatMap((name) => name.split('|'))
      .map((paramId) => message(common.ParamRequestRead, { paramId, paramIndex: -1 }));
  }

  read(frame: Frame): void {
    const parameter = frame.as(common.ParamValue);
    if (!parameter || ![...this.wanted.keys()].some((name) => name.split('|').includes(parameter.paramId))) return;
    const { paramId, paramValue, paramType } = parameter;
    const isWhole = this.isBytewise && paramType !== common.MavParamType.REAL32;
    const value = isWhole ? new Int32Array(Float32Array.of(paramValue).buffer)[0] : paramValue;
    if (Number.isFinite(value)) this.values.set(paramId, value);
  }
}
