<script setup lang="ts">
import { computed } from 'vue';
import { headingOfYaw } from '../../core/autonomy/geometry/pose.ts';
import { norm, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { formatHeading, readingsOf } from '../../core/events/readings.ts';
import { pMissionOf, pPilotOf } from '../../core/mission/p-mission.ts';
import type { Mission } from '../../core/mission/schema.ts';
import type { RunState } from '../../core/events/timeline.ts';
import { formatRisk, formatTime, type Tone } from '../format.ts';
import { confidenceRadius } from '../scene/shapes.ts';
import { secondsToGo } from './time-to-go.ts';
import { describeState, isStale } from './vehicle-state.ts';

const props = defineProps<{
  mission: Mission;
  state: RunState;
  linkAge?: number;
  imported?: boolean;
}>();

interface Tile {
  label: string;
  value: string;
  tone?: Tone;
  /** A bar under the value, from 0 to 1. */
  share?: number;
  wide?: boolean;
  /** It is true even while the vehicle is silent. */
  isCurrent?: boolean;
}

const NONE = '–';
const stale = computed(() => isStale(props.linkAge ?? props.state.silence ?? 0));

/** The risk taken so far, against what p_mission allows. While the sticks have the vehicle, it is theirs against p_pilot. */
function spentTile(unknown: boolean): Tile {
  const { cycle, pilot } = props.state;
  const isPilots = pilot?.isOn && cycle?.pilot;
  const spent = isPilots
    ? isPilots.recentRisk
    : cycle && Math.max(0, cycle.spentRisk - (pilot?.isWholeRun ? 0 : (cycle.pilotRisk ?? 0)));
  const promise = isPilots ? pPilotOf(props.mission) : pilot?.isWholeRun ? undefined : pMissionOf(props.mission);
  const share = promise === undefined || spent === undefined ? undefined : spent / (1 - promise);
  const label = promise === undefined ? 'Risk so far' : `Of ${isPilots ? 'p_pilot' : 'p_mission'} spent`;
  if (unknown) return { label, value: '⚠ unknown', tone: 'bad', wide: true, isCurrent: true };
  if (share === undefined) return { label, value: spent === undefined ? NONE : formatRisk(spent), wide: true };
  const percent = share < 0.01 ? '< 1' : Math.ceil(100 * share);
  return {
    label,
    value: `${share > 1 ? '⚠ ' : ''}${percent}%`,
    tone: share > 1 ? 'bad' : undefined,
    share,
    wide: true,
  };
}

function currentTile([east, north]: Vec3): Tile {
  const toward = formatHeading(headingOfYaw(Math.atan2(north, east)));
  return { label: `Current, toward ${toward}`, value: `${norm(east, north, 0).toFixed(2)} m/s`, wide: true };
}

function linkTile(age: number): Tile {
  const roundTrip = !stale.value && props.state.link ? `, ${Math.round(1000 * props.state.link.roundTrip)} ms` : '';
  return {
    label: roundTrip ? 'Link age, round trip' : 'Link age',
    value: `${stale.value ? '⚠ ' : ''}${age.toFixed(1)} s${roundTrip}`,
    tone: stale.value ? 'bad' : undefined,
    wide: true,
    isCurrent: true,
  };
}

const tiles = computed((): Tile[] => {
  const { mission, state, linkAge } = props;
  const { navigation, cycle, goal, end, t } = state;
  const homeward = state.isHomeward;
  const toGo = secondsToGo(mission, state);
  const isOnMission = state.control?.state !== 'watching';
  const reached = end?.outcome === 'reached' || end?.outcome === 'partial';
  const [height, heading, clearance] = readingsOf(mission, navigation, cycle);
  const limit = 1 - mission.p_safe;
  const unknown = stale.value || state.unknown || cycle?.unknown;
  const over = (cycle?.risk ?? 0) > limit;
  return [
    { label: 'State', ...describeState(state, stale.value, props.imported), wide: true, isCurrent: true },
    ...(!isOnMission || (state.pilot?.isWholeRun && !homeward)
      ? []
      : [
          {
            label: (mission.repeat ?? 1) > 1 ? `Goal, lap ${(state.lap ?? 0) + 1}` : 'Goal',
            value: homeward ? 'Home' : `${goal + 1} of ${mission.goals.length}`,
            share: reached ? 1 : t / (t + (toGo ?? Infinity)),
          },
          { label: 'To go', value: toGo === undefined ? NONE : formatTime(toGo) },
        ]),
    { label: 'Speed', value: navigation ? `${navigation.speed.toFixed(2)} m/s` : NONE },
    height,
    heading,
    ...(navigation?.current ? [currentTile(navigation.current)] : []),
    {
      label: navigation?.modelled ? 'Modelled 95%' : 'Position 95%',
      value: navigation ? `± ${confidenceRadius(navigation.covariance).toFixed(2)} m` : NONE,
    },
    clearance,
    {
      label: `Risk, limit ${formatRisk(limit)}`,
      value: unknown ? '⚠ unknown' : cycle ? `${over ? '⚠ ' : ''}${formatRisk(cycle.risk)}` : NONE,
      tone: over || unknown ? 'bad' : undefined,
      share: unknown ? 0 : (cycle?.risk ?? 0) / limit,
      wide: true,
      isCurrent: true,
    },
    ...(isOnMission && !props.imported ? [spentTile(!!unknown)] : []),
    ...(linkAge === undefined || (end && !stale.value) ? [] : [linkTile(linkAge)]),
  ];
});
</script>

<template>
  <dl class="strip" :class="{ stale }" aria-label="Status">
    <div
      v-for="tile in tiles"
      :key="tile.label.split(',')[0]"
      :class="{ wide: tile.wide, current: tile.isCurrent }"
      :style="{ '--share': Math.min(1, tile.share || 0) }"
    >
      <dt class="help clip">{{ tile.label }}</dt>
      <dd :class="tile.tone" :data-testid="tile.label.split(',')[0]">{{ tile.value }}</dd>
    </div>
  </dl>
</template>

<style scoped>
.strip {
  display: flex;
  border-bottom: 1px solid var(--line);
}
.strip > div {
  position: relative;
  flex: 1;
  min-width: 0;
  padding: 4px 8px 6px;
  border-right: 1px solid var(--line);
}
.strip > .wide {
  flex: 1.45;
}
@media (width < 1200px) {
  .strip {
    flex-wrap: wrap;
  }
  .strip > div,
  .strip > .wide {
    flex: 1 0 auto;
    padding-inline: 6px;
  }
}
.strip > div::after {
  content: '';
  position: absolute;
  bottom: 0;
  left: 0;
  width: calc(100% * var(--share));
  height: 3px;
  background: var(--accent);
}
dd {
  font-size: clamp(12px, 1.15vw, 18px);
  font-weight: 650;
  white-space: nowrap;
}
.stale > div:not(.current) dd {
  color: var(--muted);
  text-decoration: line-through;
}
</style>
