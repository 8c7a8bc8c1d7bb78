import { computed, type ComputedRef, type Ref } from 'vue';
import { withOrders } from '../../core/mission/p-mission.ts';
import type { Mission } from '../../core/mission/schema.ts';
import type { RunState } from '../../core/events/timeline.ts';
import type { RunLog } from '../api/run-log.ts';

/** A run's mission with the operator's changes so far. It stays the same object until there is another change. */
export function useMissionInForce(
  log: Ref<RunLog | undefined>,
  state: Readonly<Ref<RunState | undefined>>,
): ComputedRef<Mission | undefined> {
  const amendment = computed(() => state.value?.amendment);
  return computed(() => log.value && withOrders(log.value.run.mission, amendment.value));
}
