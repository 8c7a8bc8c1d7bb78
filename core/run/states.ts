import type { StateName } from '../events/events.ts';

export type Trigger =
  'launch' | 'engage' | 'engaged' | 'hold' | 'resume' | 'drift' | 'lose' | 'stop' | 'finish' | 'release' | 'end';

export interface StateRules {
  /** What a cycle takes the vehicle to be doing. What it sends is passed on while flying or adrift, or to leave a place where a held vehicle cannot stay. */
  cycle: 'flying' | 'held' | 'adrift' | 'piloted';
  /** A trigger that is not listed does nothing. */
  on: Partial<Record<Trigger, StateName>>;
}

/** Every state of a connection, and what leads out of it. */
// prettier-ignore
export const STATES: Record<StateName, StateRules> = {
  watching:  { cycle: 'piloted', on: { launch: 'launching' } },
  launching: { cycle: 'piloted', on: { engage: 'engaging', lose: 'piloted', stop: 'stopping', finish: 'ending' } },
  engaging:  { cycle: 'piloted', on: { engaged: 'holding', lose: 'piloted', stop: 'stopping', finish: 'ending' } },
  flying:    { cycle: 'flying',  on: { hold: 'holding', lose: 'piloted', stop: 'stopping', finish: 'ending' } },
  holding:   { cycle: 'held',    on: { resume: 'flying', drift: 'adrift', lose: 'piloted', stop: 'stopping', finish: 'ending' } },
  adrift:    { cycle: 'adrift',  on: { resume: 'flying', hold: 'holding', lose: 'piloted', stop: 'stopping', finish: 'ending' } },
  piloted:   { cycle: 'piloted', on: { engage: 'engaging', stop: 'stopping', finish: 'ending' } },
  stopping:  { cycle: 'held',    on: { finish: 'ending', lose: 'ending' } },
  ending:    { cycle: 'held',    on: { stop: 'stopping', release: 'releasing' } },
  releasing: { cycle: 'held',    on: { end: 'watching', lose: 'watching' } },
};
