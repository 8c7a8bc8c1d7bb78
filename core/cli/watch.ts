import { Option, type Command } from 'commander';
import { emptyBox, enclose, formatPlace, growBox, type Box } from '../autonomy/geometry/vector.ts';
import { formatRisk, formatTime } from '../events/describe-event.ts';
import type { NavigationEvent, RunEvent } from '../events/events.ts';
import { readMission } from '../formats/mission-file.ts';
import { InputError } from '../mission/input-error.ts';
import { PROFILES, type ProfileName } from '../mission/profiles.ts';
import { missionSchema, type Mission } from '../mission/schema.ts';
import { validateMission } from '../mission/validate.ts';
import { RISK_LEAVES_OUT } from '../review/risk-scope.ts';
import { Store } from '../store/store.ts';
import { printAlarm, saveRest } from './linked-run.ts';
import { untilSignalled, videoOption } from './options.ts';
import { EXIT, printJson, printLeftOut, printTable, printWarning, type CommonOptions } from './output.ts';

type Options = CommonOptions & { link: string; profile?: ProfileName; video?: string };

/** Seconds between the lines that say how the vehicle is doing. */
const STATUS_PERIOD = 5;

export function addWatch(program: Command): void {
  program
    .command('watch [mission]')
    .description('map and record a vehicle that someone else drives, until Ctrl+C; it is sent no motion command')
    .requiredOption('--link <url>', "the vehicle's address")
    .addOption(videoOption())
    .addOption(
      new Option('--profile <name>', 'the vehicle, if no mission describes it; by default auv').choices(
        Object.keys(PROFILES),
      ),
    )
    .action((file: string | undefined, _, command: Command) => {
      const options = command.optsWithGlobals<Options>();
      if (file && options.profile) throw new InputError(`${file} describes the vehicle, so leave out --profile`);
      return watchVehicle(file ? readMission(file) : undefined, options);
    });
}

async function watchVehicle(given: Mission | undefined, options: Options): Promise<void> {
  const signalled = untilSignalled();
  const { watch } = await import('../run/launch.ts');
  const mission = given ?? placeholder(options.profile ?? 'auv');
  const isProfileGuessed = !given && !options.profile;
  const store = new Store(options.db);
  try {
    const connection = await watch(store.runs, mission, {
      seed: 0,
      link: options.link,
      video: options.video,
      attended: true,
      isProfileGuessed,
    });
    const { recorder } = connection;
    if (isProfileGuessed)
      printWarning(
        `the vehicle is taken to be the auv profile, which maps out to ${mission.vehicle.sensor.range} m; a mission or --profile gives another`,
      );
    if (!options.json) console.error(`Watching ${options.link} as run ${recorder.run}. Press Ctrl+C to stop.`);
    const seen = new Sightings(!options.json);
    recorder.onEvent = (event) => (printAlarm(event), seen.add(event));
    void signalled.then(() => connection.interrupt('the operator stopped watching'));
    const { outcome, reason } = await connection.ended;
    await saveRest(recorder, store.file, process.stdin.isTTY && !options.json);
    const fitted = !given && seen.fit(mission);
    if (fitted) store.runs.replaceMission(recorder.run, fitted);
    const { run, figures } = recorder;
    if (!seen.last) printWarning('no navigation came from the vehicle, so the run is empty');
    if (options.json)
      printJson({
        run,
        outcome,
        reason,
        length_m: figures.length,
        duration_s: figures.duration,
        risk_unknown: figures.riskUnknown,
      });
    else
      printTable([
        ['run', run],
        ['outcome', `${outcome}: ${reason}`],
        ['length', `${figures.length.toFixed(1)} m`],
        ['duration', `${figures.duration.toFixed(1)} s`],
      ]);
    if (!options.json) printLeftOut(RISK_LEAVES_OUT.watch);
    process.exitCode =
      outcome === 'interrupted' || !seen.last ? EXIT.failure : outcome === 'watched' ? EXIT.success : EXIT.unsuccessful;
  } finally {
    store.close();
  }
}

/** A run needs a mission. This one's places are put right once the track is known. */
function placeholder(profile: ProfileName): Mission {
  return missionSchema.parse({
    name: 'Watch',
    bounds: { min: [-50, -50, -50], max: [50, 50, 50] },
    start: { position: [0, 0, 0] },
    goals: [{ position: [0, 0, 0], radius: 1 }],
    vehicle: { profile },
  });
}

/** Where the vehicle has been, and a line about it now and then. */
class Sightings {
  last: NavigationEvent | undefined;
  private first: NavigationEvent | undefined;
  private readonly track: Box = emptyBox();
  private readonly isPrinted: boolean;
  private printedAt = -Infinity;

  constructor(isPrinted: boolean) {
    this.isPrinted = isPrinted;
  }

  add(event: RunEvent): void {
    if (event.type === 'navigation') {
      [this.first, this.last] = [this.first ?? event, event];
      enclose(this.track, { min: event.position, max: event.position });
    }
    if (event.type === 'video' && event.problem) printWarning(`no video: ${event.problem}`);
    if (event.type !== 'cycle' || !this.isPrinted || event.t < this.printedAt + STATUS_PERIOD) return;
    this.printedAt = event.t;
    const risk = event.unknown ? `unknown (${event.unknown})` : formatRisk(event.risk);
    console.error(`${formatTime(event.t)}  at ${formatPlace(this.last!.position)}, risk ${risk}`);
  }

  /** `mission`, with its places taken from the track. Undefined if they do not fit one. */
  fit(mission: Mission): Mission | undefined {
    const { first, last } = this;
    if (!first || !last) return undefined;
    const places = {
      bounds: growBox(this.track, mission.vehicle.sensor.range),
      start: { position: first.position, heading: first.heading },
      goals: [{ position: last.position, radius: 1 }],
    };
    return validateMission({ ...mission, ...places }).mission;
  }
}
