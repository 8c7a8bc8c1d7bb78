<script setup lang="ts">
import { computed } from 'vue';
import { changeVehicle } from '../../core/mission/cell-size.ts';
import { fitHeights, mediumOf } from '../../core/mission/medium.ts';
import {
  beamWidthOf,
  PROFILE_OF_MODEL,
  SENSOR_DEFAULTS,
  vehicleOfProfile,
  type ProfileName,
} from '../../core/mission/profiles.ts';
import type { Mission } from '../../core/mission/schema.ts';
import NumberField from '../controls/NumberField.vue';
import { useMission } from '../stores/mission.ts';
import BodyFields from './BodyFields.vue';
import { PROFILE_NAMES } from './profile-names.ts';

const mission = defineModel<Mission>({ required: true });

const FIELDS = [
  { key: 'max_speed', label: 'Top speed', unit: 'm/s', step: 0.05, help: 'Plans never ask for more.' },
  {
    key: 'min_speed',
    label: 'Least speed',
    unit: 'm/s',
    step: 0.05,
    help: 'Above zero, it circles instead of stopping.',
    wing: true,
  },
  {
    key: 'max_acceleration',
    label: 'Acceleration',
    unit: 'm/s²',
    step: 0.05,
    help: 'How hard it can speed up and brake.',
  },
  { key: 'max_turn_rate', label: 'Turn rate', unit: '°/s', step: 1, help: 'How fast its heading can change.' },
  { key: 'max_pitch', label: 'Steepest pitch', unit: '°', step: 1, help: 'Limits climbs and dives.', wing: true },
  {
    key: 'max_pitch_rate',
    label: 'Pitch rate',
    unit: '°/s',
    step: 1,
    help: 'How fast its pitch can change.',
    wing: true,
  },
  {
    key: 'tracking_sigma',
    label: 'Tracking error',
    unit: 'm',
    step: 0.01,
    help: 'How far it typically strays from its path: one sigma.',
  },
  {
    key: 'drift',
    label: 'Position drift',
    unit: 'm/√m',
    step: 0.005,
    help: 'At 0.03, it is about 0.3 m off after 100 m.',
  },
  {
    key: 'heading_drift',
    label: 'Heading drift',
    unit: '°/√m',
    step: 0.01,
    help: 'At 0.05, it is about 0.5° off after 100 m.',
  },
] as const;
const BIAS_FIELDS = [
  {
    key: 'scale_error',
    label: 'Scale error',
    step: 0.005,
    help: 'At 0.01, it is about 1 m short or over after 100 m.',
  },
  {
    key: 'heading_bias',
    label: 'Compass bias',
    unit: '°',
    step: 0.5,
    help: 'At 2, it is about 3.5 m aside after 100 m.',
  },
] as const;
const SENSOR_FIELDS = [
  { key: 'range', label: 'Range', unit: 'm', step: 1, help: 'The furthest that it sees.' },
  { key: 'sector', label: 'Sector', unit: '°', step: 10, help: 'Its width of view, centred on the nose.' },
  { key: 'vertical_field', label: 'Vertical field', unit: '°', step: 5, help: 'Climbs are kept within this view.' },
  { key: 'noise', label: 'Range noise', unit: 'm', step: 0.01, help: 'One sigma of a range.' },
] as const;

const USUAL_FIXES = { period: 2, sigma: 0.5 };

const editor = useMission();
const vehicle = computed(() => mission.value.vehicle);
const fields = computed(() => FIELDS.filter((field) => !('wing' in field) || vehicle.value.model === 'fixed-wing'));
const chosen = <Name,>(event: Event): Name => (event.target as HTMLSelectElement).value as Name;

const isFaulty = (...path: string[]): boolean => editor.faults.some((fault) => fault.path.join() === path.join());

function useProfile(profile: ProfileName): Promise<void> {
  return editor.edit((draft) => {
    const from = mediumOf(draft);
    changeVehicle(draft, vehicleOfProfile(profile));
    return fitHeights(draft, from);
  });
}

function useFixes(type: 'gps' | 'usbl' | ''): void {
  mission.value.fixes = type ? { ...USUAL_FIXES, ...mission.value.fixes, type } : undefined;
}

function fitSensor(type: keyof typeof SENSOR_DEFAULTS): void {
  vehicle.value.sensor = { ...SENSOR_DEFAULTS[type], type };
}

function useModel(model: keyof typeof PROFILE_OF_MODEL): Promise<void> {
  return editor.edit((draft) => {
    Object.assign(draft.vehicle, { model, min_speed: 0 });
    delete draft.vehicle.turning_radius;
    return model === 'unicycle' ? fitHeights(draft) : undefined;
  });
}
</script>

<template>
  <section class="panel">
    <h2>Vehicle</h2>
    <label class="row">
      <span class="grow">Profile</span>
      <select :value="vehicle.profile ?? ''" @change="useProfile(chosen($event))">
        <option value="" disabled>Custom</option>
        <option v-for="(text, name) in PROFILE_NAMES" :key="name" :value="name">{{ text }}</option>
      </select>
    </label>
    <label class="row">
      <span class="grow">Moves like a</span>
      <select :value="vehicle.model" @change="useModel(chosen($event))">
        <option v-for="(_, name) in PROFILE_OF_MODEL" :key="name">{{ name }}</option>
      </select>
    </label>
    <p class="help">
      A profile resets every field. A unicycle holds its depth, a fixed-wing follows its nose, and a multirotor moves
      any way.
    </p>
    <BodyFields :model-value="vehicle" :is-faulty="isFaulty" />
    <NumberField
      v-for="{ key, label, unit, step, help } in fields"
      :key="key"
      v-model="vehicle[key]"
      :faulty="isFaulty('vehicle', key)"
      v-bind="{ label, unit, step, help }"
    />
    <div v-if="vehicle.tracking_by_motion" class="row">
      <span class="grow help">Its tracking error varies with speed, turn and climb, as it was calibrated.</span>
      <button @click="delete vehicle.tracking_by_motion">Keep it constant</button>
    </div>
    <template v-if="vehicle.model !== 'unicycle'">
      <NumberField
        v-if="vehicle.model === 'fixed-wing'"
        :model-value="vehicle.turning_radius ?? 0"
        :faulty="isFaulty('vehicle', 'turning_radius')"
        label="Turning radius"
        unit="m"
        help="Above zero, it turns and pitches only as it moves."
        @update:model-value="vehicle.turning_radius = $event"
      />
      <NumberField
        :model-value="vehicle.vertical_drift ?? vehicle.drift"
        :faulty="isFaulty('vehicle', 'vertical_drift')"
        label="Vertical drift"
        unit="m/√m"
        :step="0.005"
        help="Zero if its depth comes from pressure."
        @update:model-value="vehicle.vertical_drift = $event"
      />
    </template>
    <NumberField
      v-for="{ key, ...field } in BIAS_FIELDS"
      :key="key"
      v-model="vehicle[key]"
      :faulty="isFaulty('vehicle', key)"
      v-bind="field"
    />
  </section>
  <section class="panel">
    <div class="row">
      <h2 class="grow">Sensor</h2>
      <select aria-label="Sensor type" :value="vehicle.sensor.type" @change="fitSensor(chosen($event))">
        <option v-for="(_, name) in SENSOR_DEFAULTS" :key="name">{{ name }}</option>
      </select>
    </div>
    <NumberField
      v-for="{ key, ...field } in SENSOR_FIELDS"
      :key="key"
      v-model="vehicle.sensor[key]"
      :faulty="isFaulty('vehicle', 'sensor', key)"
      v-bind="field"
    />
    <NumberField
      :model-value="beamWidthOf(vehicle.sensor)"
      :faulty="isFaulty('vehicle', 'sensor', 'beam_width')"
      label="Beam width"
      unit="°"
      help="A beam echoes from whatever is nearest within it."
      @update:model-value="vehicle.sensor.beam_width = $event"
    />
    <NumberField
      v-model="mission.map.resolution"
      :faulty="isFaulty('map', 'resolution')"
      label="Map cell"
      unit="m"
      :step="0.05"
      help="Smaller cells show more and cost more. Near the radius is good."
    />
  </section>
  <section class="panel">
    <div class="row">
      <h2 class="grow">Position fixes</h2>
      <select aria-label="Position fixes" :value="mission.fixes?.type ?? ''" @change="useFixes(chosen($event))">
        <option value="">None</option>
        <option value="gps">GPS</option>
        <option value="usbl">USBL</option>
      </select>
    </div>
    <div v-if="mission.fixes" class="row fields">
      <NumberField v-model="mission.fixes.period" :faulty="isFaulty('fixes', 'period')" label="Period" unit="s" />
      <NumberField
        v-model="mission.fixes.sigma"
        :faulty="isFaulty('fixes', 'sigma')"
        label="Uncertainty"
        unit="m"
        :step="0.1"
      />
    </div>
    <label class="row">
      <input
        type="checkbox"
        :checked="mission.localise !== false"
        @change="mission.localise = mission.localise === false ? undefined : false"
      />
      Correct the position on the vehicle’s own map
    </label>
    <p class="help">With neither, drift grows for the whole mission. GPS works only out of the water.</p>
  </section>
</template>
