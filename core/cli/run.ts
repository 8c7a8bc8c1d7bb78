import type { Command } from 'commander';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { distance, type Vec3 } from '../autonomy/geometry/vector.ts';
import { describeBlindSpot } from '../autonomy/manager/launch-trust.ts';
import { readMission } from '../formats/mission-file.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import type { RunEvent } from '../events/events.ts';
import type { Recorder } from '../events/recorder.ts';
import { recordFlight } from '../run/simulated-run.ts';
import { StoreError } from '../store/database.ts';
import { Store } from '../store/store.ts';
import { seedOption, untilSignalled } from './options.ts';
import { EXIT, printJson, printTable, printWarning, Progress, type CommonOptions } from './output.ts';
import { obey, TYPED_HELP } from './typed-commands.ts';

type Options = CommonOptions & { seed: number; link?: string };

const UNATTENDED_TRIES = 10;

export function addRun(program: Command): void {
  program
    .command('run <mission>')
    .description('fly and record a mission')
    .addOption(seedOption())
    .option(
      '--link <url>',
      "the vehicle's address (MAVLink: changes its mode and arms it); without it, the simulator as fast as it goes",
    )
    .action((file: string, _, command: Command) => run(readMission(file), command.optsWithGlobals<Options>()));
}

async function run(mission: Mission, options: Options): Promise<void> {
  const began = performance.now();
  const store = new Store(options.db);
  const progress = new Progress(options);
  const track: { t: number; position: Vec3; truth?: Vec3 }[] = [];
  const goal = mission.goals.at(-1)!.position;
  let [reason, missionRisk] = ['', 0];
  const watch = (event: RunEvent): void => {
    if (event.type === 'end') reason = event.reason;
    if (event.type === 'alert' || (event.type === 'decision' && event.kind === 'promise-broken'))
      printWarning(`at ${event.t.toFixed(1)} s: ${event.text}`);
    if (event.type === 'command' && event.detail) printWarning(`${event.name}: ${event.detail}`);
    if (event.type === 'cycle') missionRisk = event.spentRisk;
    if (event.type !== 'navigation') return;
    track.push({ t: event.t, position: event.position, truth: event.truth });
    progress.update(
      1 - distance(event.position, goal) / distance(mission.start.position, goal),
      `${event.t.toFixed(0)} s flown`,
    );
  };
  try {
    const { run, figures, cycles } =
      options.link === undefined
        ? recordFlight(store.runs, mission, options.seed, watch)
        : await flyLinked(store, mission, options, watch);
    const { outcome, length, duration } = figures;
    const wall = (performance.now() - began) / 1000;
    progress.clear();
    if (options.json)
      printJson({
        run,
        outcome,
        reason,
        length_m: length,
        duration_s: duration,
        wall_s: wall,
        cycles,
        mission_risk: missionRisk,
        track,
      });
    else
      printTable([
        ['run', run],
        ['outcome', `${outcome}: ${reason}`],
        ['length', `${length.toFixed(1)} m`],
        ['duration', `${duration.toFixed(1)} s, in ${wall.toFixed(1)} s and ${cycles} cycles`],
      ]);
    process.exitCode =
      outcome === 'reached' ? EXIT.success : outcome === 'interrupted' ? EXIT.failure : EXIT.unsuccessful;
  } finally {
    store.close();
  }
}

async function flyLinked(
  store: Store,
  mission: Mission,
  options: Options,
  watch: (event: RunEvent) => void,
): Promise<Recorder> {
  const { launch } = await import('../run/launch.ts');
  const attended = process.stdin.isTTY && !options.json;
  if (!options.json) printWarning(describeBlindSpot(taskOf(mission)));
  const live = await launch(store.runs, mission, { ...options, attended });
  if (attended) console.error(TYPED_HELP);
  const typed = attended ? createInterface({ input: process.stdin }) : undefined;
  typed?.on('line', (line) => void obey(live, line).then((advice) => advice && console.error(advice)));
  live.recorder.onEvent = watch;
  void untilSignalled().then(() => live.command('abort'));
  await live.ended;
  typed?.close();
  await save(live.recorder, store.file, attended);
  return live.recorder;
}

/** The end of the log may still be in memory, as on a full disk. A person gets the chance to make room for it. */
async function save(recorder: Recorder, file: string, attended: boolean | undefined): Promise<void> {
  let error = recorder.tryFlush();
  if (!error) return;
  let isGivenUp = false;
  void untilSignalled().then(() => (isGivenUp = true));
  if (attended) printWarning(`${file}: ${error.message}. Waiting to write the end of the log; Ctrl+C gives it up.`);
  for (let tries = 0; error && !isGivenUp && (attended || tries < UNATTENDED_TRIES); tries++)
    error = await sleep(1000).then(() => recorder.tryFlush());
  if (error)
    throw new StoreError(
      `${file}: ${error.message}. The run ended as ${recorder.figures.outcome}, but the end of its log is lost`,
    );
}
