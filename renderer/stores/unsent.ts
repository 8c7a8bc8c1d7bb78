import { defineStore } from 'pinia';
import { computed, watch } from 'vue';
import { LAUNCH_SETTINGS } from '../../core/mission/launch-settings.ts';
import { connected } from '../api/client.ts';
import { formatList } from '../format.ts';
import { useDrawing } from './drawing.ts';
import { useFlownPlan } from './flown-plan.ts';
import { useOrders } from './orders.ts';
import { usePointing } from './pointing.ts';
import { useRefusals } from './refusals.ts';
import { useShell } from './shell.ts';

/** A shape that has been begun and not finished. */
interface Sketch {
  text: string;
  canFinish: boolean;
  finish(): unknown;
  discard(): void;
}

/** All that the operator has done during a run and its vehicle does not know of, in words. Each is empty if there is none. */
export const useUnsent = defineStore('unsent', () => {
  const [orders, flown, pointing, drawing] = [useOrders(), useFlownPlan(), usePointing(), useDrawing()];
  const refusals = useRefusals();

  const changes = computed(() => {
    const isElsewhere = orders.isPlanChanged && !flown.isOpen;
    return orders.unsent && `you have changed ${orders.unsent}${isElsewhere ? ` of “${flown.plan!.name}”` : ''}`;
  });
  const sketch = computed((): Sketch | undefined => {
    if (pointing.corners.length > 0)
      return {
        text: 'the zone that you are drawing in Supervise is not finished',
        canFinish: pointing.canFinish,
        finish: pointing.finishZone,
        discard: pointing.discardZone,
      };
    if (!flown.isOpen || !drawing.unfinished) return undefined;
    return {
      text: `the ${drawing.unfinished} that you are drawing in Plan is not finished`,
      canFinish: drawing.canFinish,
      finish: drawing.finish,
      discard: drawing.discard,
    };
  });
  const forNextLaunch = computed(() => {
    const keys = flown.forNextLaunch;
    if (keys.length === 0) return '';
    const advice = keys.includes('prior') ? ' To keep the vehicle off an obstacle, draw a keep-out zone instead.' : '';
    return `Your change to ${formatList(keys.map((key) => LAUNCH_SETTINGS[key]))} does not apply to this run, and waits for the next launch.${advice}`;
  });
  /** A send would leave this out. */
  const hindrance = computed(() => (flown.run ? (sketch.value?.text ?? refusals.text) : ''));

  watch([() => flown.run, () => orders.unsent], ([run], [, unsent]) => {
    if (!run && unsent && connected.value)
      useShell().notice = { text: `The run has ended, and your change to ${unsent} was never sent to its vehicle.` };
  });

  return {
    changes,
    sketch,
    forNextLaunch,
    hindrance,
    /** There is something that could be sent, now or once it is complete. */
    isPending: computed(() => !!(changes.value || hindrance.value)),
    canSend: computed(() => !!changes.value && !hindrance.value),
  };
});
