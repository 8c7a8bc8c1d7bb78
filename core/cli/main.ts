import { Command, CommanderError } from 'commander';
import { limitHeapGrowth } from '../package/heap.ts';
import { packageFacts } from '../package/package-root.ts';
import { DAMAGE_ADVICE, isDamage } from '../store/database.ts';
import { addBackup } from './backup.ts';
import { addCalibrate } from './calibrate.ts';
import { addDelete } from './delete.ts';
import { addExport } from './export.ts';
import { addImport } from './import.ts';
import { addMap } from './map.ts';
import { addMerge } from './merge.ts';
import { EXIT, printable, printWarning, speakAs } from './output.ts';
import { addPlan } from './plan.ts';
import { addRehearse } from './rehearse.ts';
import { addResume } from './resume.ts';
import { addRisk } from './risk.ts';
import { addRun } from './run.ts';
import { addRuns } from './runs.ts';
import { addServe } from './serve.ts';
import { addVehicle } from './vehicle.ts';
import { addWatch } from './watch.ts';

/** Errors that are the user's or the surroundings' doing, by name. Any other is a bug, and shows its stack. */
const EXIT_OF_ERROR: Record<string, number> = {
  InputError: EXIT.badInput,
  AbortError: EXIT.unsuccessful,
  DiskError: EXIT.failure,
  LinkError: EXIT.failure,
  StoreError: EXIT.failure,
  SqliteError: EXIT.failure,
};

limitHeapGrowth();

const { version, description } = packageFacts();
const program = new Command('searoom')
  .description(description)
  .version(version)
  .option('--json', 'print one JSON object a line, and nothing else')
  .option('--db <file>', 'the database; by default the one that the app uses')
  .configureHelp({ showGlobalOptions: true })
  .hook('preAction', (_, command) => speakAs(command))
  .exitOverride();
for (const add of [
  addServe,
  addRun,
  addResume,
  addWatch,
  addVehicle,
  addPlan,
  addRisk,
  addRehearse,
  addMerge,
  addMap,
  addRuns,
  addImport,
  addExport,
  addCalibrate,
  addDelete,
  addBackup,
])
  add(program);

// A reader such as `head` may stop early.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? undefined : EXIT.failure),
);
try {
  const [first] = process.argv.slice(2);
  // `serve` is the default, so a mistyped command would otherwise be taken for an argument of it.
  const names = program.commands.map((command) => command.name());
  if (first && !first.startsWith('-') && first !== 'help' && !names.includes(first))
    program.error(`error: unknown command '${first}'; the commands are ${names.join(', ')}`);
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  else {
    const { name, message, stack } = error as Error;
    if (name in EXIT_OF_ERROR) printWarning(message);
    else console.error(printable(stack ?? message));
    if (isDamage(error)) console.error(`The database is damaged. ${DAMAGE_ADVICE}`);
    process.exitCode = EXIT_OF_ERROR[name] ?? EXIT.failure;
  }
}
