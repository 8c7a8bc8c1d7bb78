import type { Command } from 'commander';
import type { MotionNoise } from '../autonomy/motion/motion-noise.ts';
import { writeProfile } from '../formats/profile-file.ts';
import { refuseToOverwrite, writeWhole } from '../formats/write-whole.ts';
import { InputError } from '../mission/input-error.ts';
import { hullSizeOf } from '../mission/profiles.ts';
import { vehicleOf } from '../mission/task-of.ts';
import { asMultiples, calibrate, type Fit } from '../review/calibration.ts';
import type { RunEvent } from '../events/events.ts';
import { usingStore } from '../store/store.ts';
import { runId } from './options.ts';
import { printJson, printTable, type CommonOptions } from './output.ts';

type Options = CommonOptions & { out?: string; force?: boolean };

const RUNS_TO_LOWER = 5;

export function addCalibrate(program: Command): void {
  program
    .command('calibrate <runs...>')
    .description("fit a vehicle's tracking noise, drift and bias to its runs, and write a profile")
    .option('--out <file>', 'the profile to write; by default profile-RUN.yaml')
    .option('--force', 'replace the file if it exists')
    .action((runs: string[], _, command: Command) => fit(runs.map(runId), command.optsWithGlobals<Options>()));
}

function describeByMotion(multiples: MotionNoise | undefined, unflown: string[]): string {
  if (!multiples)
    return 'left out: these runs are too few, or too alike, to show it; to fit it, pool more runs at mixed speeds';
  const terms = Object.entries(multiples).map(([term, value]) => `${term} ${value}`);
  return `${terms.join(', ')}${unflown.length > 0 ? `; the runs had too little ${unflown.join(' or ')} to fit that` : ''}`;
}

async function fit(runs: number[], options: Options): Promise<void> {
  const { out: file = `profile-${runs[0]}.yaml` } = options;
  if (!options.force) refuseToOverwrite(file);
  const { vehicle, trackingSigma, drift, trackedSeconds, fixes, ...found } = await usingStore(options.db, (store) => {
    const { vehicle } = runs.map((run) => store.runs.require(run))[0].mission;
    const logs = runs.map((run) => store.runs.log<RunEvent>(run));
    return { vehicle, ...calibrate(logs, vehicleOf(vehicle)) };
  });
  if (!trackingSigma)
    throw new InputError(
      `run ${runs.join(', ')}: only ${trackedSeconds.toFixed(0)} s were flown on Searoom's trajectories, and a fit needs a minute`,
    );
  // A few runs may all have drawn a small bias, so they can raise what the profile declares but not lower it.
  const [scaleError, headingBias] = [
    [found.scaleError, vehicle.scale_error] as const,
    [found.headingBias, vehicle.heading_bias] as const,
  ].map(([each, declared]) => (each && (each.value > declared || runs.length >= RUNS_TO_LOWER) ? each : undefined));
  const digits = ({ value }: Fit): number => Number(value.toPrecision(3));
  const headingSigma = hullSizeOf(vehicle) && found.headingSigma;
  const { noise, unflown = [] } = found.byMotion ?? {};
  const byMotion = noise && asMultiples(noise, digits(trackingSigma));
  const fitted = {
    tracking_sigma: digits(trackingSigma),
    ...(byMotion && { tracking_by_motion: byMotion }),
    ...(headingSigma && { heading_sigma: digits(headingSigma) }),
    ...(drift && { drift: digits(drift) }),
    ...(scaleError && { scale_error: digits(scaleError) }),
    ...(headingBias && { heading_bias: digits(headingBias) }),
  };
  writeWhole(file, writeProfile({ ...vehicle, tracking_by_motion: undefined, ...fitted }));
  const shown = (found: Fit): string => `${digits(found)}, give or take ${Math.round(100 * found.error)}%`;
  const bias = (found: Fit | undefined, kept: number): string =>
    found
      ? shown(found)
      : `kept at ${kept}: ${drift ? `the fixes show no more, and it takes ${RUNS_TO_LOWER} runs to lower it` : 'it needs fixes too'}`;
  if (options.json)
    printJson({
      file,
      tracking_by_motion: null,
      drift: null,
      scale_error: null,
      heading_bias: null,
      ...fitted,
      tracking_sigma_error: trackingSigma.error,
      drift_error: drift?.error ?? null,
      scale_error_error: scaleError?.error ?? null,
      heading_bias_error: headingBias?.error ?? null,
      tracked_s: trackedSeconds,
      fixes,
    });
  else
    printTable([
      ['tracking_sigma', `${shown(trackingSigma)}, from ${trackedSeconds.toFixed(0)} s`],
      ['tracking_by_motion', describeByMotion(byMotion, unflown)],
      ...(headingSigma ? [['heading_sigma', shown(headingSigma)]] : []),
      [
        'drift',
        drift
          ? `${shown(drift)}, from ${fixes} fixes`
          : `kept at ${vehicle.drift}: ${fixes} position fixes are too few to fit it`,
      ],
      ['scale_error', bias(scaleError, vehicle.scale_error)],
      ['heading_bias', bias(headingBias, vehicle.heading_bias)],
      ['file', file],
    ]);
}
