import type { Command } from 'commander';
import { createInterface } from 'node:readline';
import { formatChance } from '../autonomy/geometry/chance.ts';
import { distance, type Vec3 } from '../autonomy/geometry/vector.ts';
import { describeBlindSpot } from '../autonomy/safety/launch-trust.ts';
import { describeWork } from '../events/describe-coverage.ts';
import type { RunEvent } from '../events/events.ts';
import type { Recorder } from '../events/recorder.ts';
import { WorkDone } from '../events/work-done.ts';
import { readMission } from '../formats/mission-file.ts';
import { readStickFile, type StickRow } from '../formats/stick-file.ts';
import { binsRanges } from '../link/address.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import { RISK_LEAVES_OUT } from '../review/risk-scope.ts';
import type { RehearsedLink } from '../run/rehearsal.ts';
import { recordFlight } from '../run/simulated-run.ts';
import { Store } from '../store/store.ts';
import { printAlarm, printNote, saveRest } from './linked-run.ts';
import { missionOver } from './mission-over.ts';
import {
  commandOption,
  delayOption,
  pilotOption,
  responseOption,
  seedOption,
  slideOption,
  untilSignalled,
  videoOption,
} from './options.ts';
import { EXIT, printJson, printLeftOut, printTable, printWarning, Progress, type CommonOptions } from './output.ts';
import { obey, TYPED_HELP } from './typed-commands.ts';

/** A smaller risk is printed as this one. */
const LEAST_SHOWN = 1e-5;

type Options = CommonOptions & RehearsedLink & { seed: number; link?: string; video?: string; pilot?: StickRow[] };

export function addRun(program: Command): void {
  program
    .command('run <mission>')
    .description('fly and record a mission')
    .addOption(seedOption())
    .addOption(commandOption().conflicts('link'))
    .addOption(delayOption().conflicts('link'))
    .addOption(responseOption().conflicts('link'))
    .addOption(slideOption().conflicts('link'))
    .addOption(pilotOption())
    .addOption(videoOption().conflicts(['command', 'delay', 'response', 'slide']))
    .option(
      '--link <url>',
      "the vehicle's address (MAVLink: changes its mode and arms it); without it, the simulator as fast as it goes",
    )
    .action((file: string, _, command: Command) => {
      const options = command.optsWithGlobals<Omit<Options, 'pilot'> & { pilot?: string }>();
      const pilot = options.pilot === undefined ? undefined : readStickFile(options.pilot);
      return run(missionOver(readMission(file), options.link), { ...options, pilot });
    });
}

async function run(mission: Mission, options: Options): Promise<void> {
  const began = performance.now();
  const store = new Store(options.db);
  const progress = new Progress(options);
  const track: { t: number; position: Vec3; truth?: Vec3 }[] = [];
  const goal = mission.goals.at(-1)!.position;
  const work = new WorkDone(mission.goals);
  // Video comes by the wall clock, so with it the simulator does too.
  const isLive = options.link !== undefined || options.video !== undefined;
  let [reason, missionRisk] = ['', 0];
  const watch = (event: RunEvent): void => {
    work.add(event);
    if (event.type === 'end') reason = event.reason;
    printAlarm(event);
    if (isLive) printNote(event);
    if (event.type === 'cycle') missionRisk = event.spentRisk;
    if (event.type !== 'navigation') return;
    track.push({ t: event.t, position: event.position, truth: event.truth });
    progress.update(
      options.pilot
        ? event.t / options.pilot.at(-1)!.t
        : (work.share ?? 1 - distance(event.position, goal) / distance(mission.start.position, goal)),
      `${event.t.toFixed(0)} s flown`,
    );
  };
  if (!options.json) printWarning(describeBlindSpot(taskOf(mission), binsRanges(options.link)));
  try {
    const { run, figures, cycles } = !isLive
      ? recordFlight(store.runs, mission, options.seed, watch, {
          command: options.command,
          delay: options.delay,
          response: options.response,
          slide: options.slide,
          pilot: options.pilot,
        })
      : await flyLinked(store, mission, options, watch);
    const { outcome, length, duration, riskUnknown } = figures;
    const wall = (performance.now() - began) / 1000;
    progress.clear();
    if (options.json)
      printJson({
        run,
        outcome,
        reason,
        coverage: work.share,
        missed: work.missed,
        openings: work.tasks.some(({ openings }) => openings)
          ? work.tasks.flatMap(({ openings = [] }) => openings)
          : undefined,
        length_m: length,
        duration_s: duration,
        wall_s: wall,
        cycles,
        mission_risk: riskUnknown ? 1 : missionRisk,
        risk_unknown: riskUnknown,
        risk_leaves_out: RISK_LEAVES_OUT.flight,
        track,
      });
    else
      printTable([
        ['run', run],
        ['outcome', `${outcome}: ${reason}`],
        ...work.tasks.flatMap(describeWork),
        ['length', `${length.toFixed(1)} m`],
        ['duration', `${duration.toFixed(1)} s, in ${wall.toFixed(1)} s and ${cycles} cycles`],
        [
          'risk',
          riskUnknown
            ? `unknown: ${riskUnknown}`
            : `at most ${formatChance(Math.max(missionRisk, LEAST_SHOWN))} over the mission`,
        ],
      ]);
    if (!options.json) printLeftOut(RISK_LEAVES_OUT.flight);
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
  const { launchChecked } = await import('../run/launch.ts');
  const attended = process.stdin.isTTY && !options.json;
  const live = await launchChecked(store, mission, { ...options, attended });
  if (attended) console.error(TYPED_HELP);
  const typed = attended ? createInterface({ input: process.stdin }) : undefined;
  typed?.on('line', (line) => void obey(live, line).then((advice) => advice && console.error(advice)));
  live.recorder.onEvent = watch;
  void untilSignalled().then(() => live.command('abort'));
  await live.ended;
  typed?.close();
  await saveRest(live.recorder, store.file, attended);
  return live.recorder;
}
