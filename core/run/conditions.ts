import type { ConditionName, Conditions } from '../events/events.ts';

/** What keeps a condition raised: a test of its cause, or for something that has merely happened, some seconds. */
export type Lasting = (() => boolean) | number;
/** A text that depends on what the vehicle is doing is asked for afresh. */
export type Wording = string | (() => string);

/** The warnings that are true now. Each is raised with what it rests on, and is cleared when that no longer holds. */
export class RaisedConditions {
  private readonly raised = new Map<ConditionName, { text: Wording; holds(t: number): boolean }>();

  raise(name: ConditionName, text: Wording, lasting: Lasting, t: number): void {
    this.raised.set(name, { text, holds: typeof lasting === 'number' ? (now) => now < t + lasting : lasting });
  }

  at(t: number): Conditions {
    for (const [name, { holds }] of this.raised) if (!holds(t)) this.raised.delete(name);
    return Object.fromEntries([...this.raised].map(([name, { text }]) => [name, wordsOf(text)]));
  }
}

export const wordsOf = (text: Wording): string => (typeof text === 'string' ? text : text());
