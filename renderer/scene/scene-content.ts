import type { PlacedFinding } from '../../core/events/findings.ts';
import type { RunState, Timeline } from '../../core/events/timeline.ts';
import type { Mission } from '../../core/mission/schema.ts';
import type { Intent } from './run-layers.ts';

/** What a scene shows: a mission, and either a moment of a run or a preview. */
export interface SceneContent {
  mission: Mission;
  timeline?: Timeline;
  state?: RunState;
  preview?: Intent;
  findings?: PlacedFinding[];
}
