import { defineStore } from 'pinia';
import { computed } from 'vue';
import { type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { OrderedGoal } from '../../core/events/events.ts';
import { isSame, mergeLists, mergeSets } from '../../core/mission/merge-edits.ts';
import { isSameGoal } from '../../core/mission/task-goals.ts';
import { call } from '../api/client.ts';
import { formatList } from '../format.ts';
import { ordersOf, useFlownPlan, type Orders } from './flown-plan.ts';
import { useLive } from './live.ts';
import { remembered } from './remembered.ts';

type Part = keyof Orders;

/** Supervise's edit of one run's orders. It holds only the goals that were still ahead when it began, and `base` is as they then were. */
interface Edit {
  run: number;
  base: Orders;
  draft: Omit<Orders, 'goals'> & { goals: OrderedGoal[] };
  /** Of the zone that is being drawn. They stay until it is finished or discarded, whatever the tool. */
  corners: Vec3[];
}

const PARTS: Record<Part, string> = {
  goals: 'the goals',
  keep_out: 'the keep-out zones',
  bounds: 'the geofence',
  p_safe: 'p_safe',
};

const differences = (a: Orders, b: Orders): Part[] =>
  (Object.keys(PARTS) as Part[]).filter((part) => !isSame(a[part], b[part]));

/** Changes to a run's orders that its vehicle has yet to be sent, whether they were made in Supervise or in Plan. */
export const useOrders = defineStore('orders', () => {
  const [live, flown] = [useLive(), useFlownPlan()];
  const kept = remembered<Edit | undefined>('orders', undefined);
  const begun = computed(() => (kept.value && kept.value.run === flown.run?.summary.id ? kept.value : undefined));
  const draft = computed(() => begun.value?.draft);
  const cancel = (): void => void (kept.value = undefined);

  /** The goals in force, reached or not. */
  const goalsInForce = (): OrderedGoal[] =>
    ordersOf(live.mission!).goals.map((goal, i) => ({ ...goal, id: live.state!.goalIds?.[i] ?? i }));

  const inPlan = computed((): Part[] => {
    if (!flown.plan) return [];
    const untold = differences(flown.plan, flown.source!.told);
    return differences(flown.plan, live.mission!).filter((part) => untold.includes(part));
  });
  const inSupervise = computed(() => (begun.value ? differences(begun.value.draft, begun.value.base) : []));

  function edit(): Edit['draft'] {
    const base = { ...ordersOf(live.mission!), goals: goalsInForce().slice(live.state!.goal) };
    if (!begun.value) kept.value = { run: flown.run!.summary.id, base, draft: ordersOf(base), corners: [] };
    return draft.value!;
  }

  /** Only Plan's own edits are sent, so that what was sent from Supervise stands. */
  function fromPlan(): Partial<Orders> {
    const [orders, inForce, { told }] = [ordersOf(flown.plan!), live.mission!, flown.source!];
    if (flown.plan!.vehicle.profile !== inForce.vehicle.profile)
      throw new Error('Plan now has another vehicle than the one under way. Undo that before you send.');
    orders.keep_out = mergeSets(told.keep_out, orders.keep_out, inForce.keep_out);
    if (inPlan.value.includes('goals'))
      orders.goals = goalsFromPlan(mergeLists(told.goals, orders.goals, inForce.goals));
    return Object.fromEntries(inPlan.value.map((part) => [part, orders[part]]));
  }

  /** Plan's goals have no ids, so each is taken for the first goal under way that lies at its place. */
  function goalsFromPlan(goals: OrderedGoal[] | undefined): OrderedGoal[] {
    if (!goals)
      throw new Error('The goals under way are no longer Plan’s. Undo this, and use Change orders in Supervise.');
    for (const [i, inForce] of goalsInForce().entries()) {
      const { survey, id } = inForce;
      const at = goals.findIndex((goal) => goal.id === undefined && isSameGoal(goal, inForce));
      if (at >= 0) goals[at] = { ...goals[at], id };
      else if (i < live.state!.goal && survey !== undefined && goals.some((goal) => goal.survey === survey))
        throw new Error('A survey that has been begun would start again with other lanes. Undo that before you send.');
    }
    return goals;
  }

  async function send(): Promise<void> {
    const both = inPlan.value.find((part) => inSupervise.value.includes(part));
    if (both) throw new Error(`Both Plan and Supervise have changed ${PARTS[both]}. Cancel or undo one of them.`);
    const told = inPlan.value.length > 0 && ordersOf(flown.plan!);
    const edited = Object.fromEntries(inSupervise.value.map((part) => [part, draft.value![part]]));
    await call('amend', { ...ordersOf(live.mission!), goals: goalsInForce(), ...edited, ...(told && fromPlan()) });
    if (told && flown.source) flown.source.told = told;
    cancel();
  }

  return {
    draft,
    corners: computed(() => begun.value?.corners ?? []),
    edit,
    send,
    cancel,
    /** What has been sent from Supervise, so that Plan does not show what is flown, in words. */
    overruled: computed(() => {
      if (!flown.plan) return '';
      const sent = differences(flown.source!.told, live.mission!);
      return formatList(
        differences(flown.plan, live.mission!).flatMap((part) => (sent.includes(part) ? PARTS[part] : [])),
      );
    }),
    isPlanChanged: computed(() => inPlan.value.length > 0),
    /** What has been changed and not sent, in words; empty if nothing has. */
    unsent: computed(() => formatList(new Set([...inPlan.value, ...inSupervise.value].map((part) => PARTS[part])))),
  };
});
