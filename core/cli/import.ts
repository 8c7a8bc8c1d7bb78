import type { Command } from 'commander';
import { readMission } from '../formats/mission-file.ts';
import { InputError } from '../mission/input-error.ts';
import { Store } from '../store/store.ts';
import { printJson, printTable, type CommonOptions } from './output.ts';

export function addImport(program: Command): void {
  program
    .command('import <file>')
    .description("add a mission file to the app's library")
    .action((file: string, _, command: Command) => {
      const options = command.optsWithGlobals<CommonOptions>();
      if (!/\.(ya?ml|json)$/i.test(file))
        throw new InputError(`${file}: only missions (.yaml or .json) can be imported`);
      const mission = readMission(file);
      const store = new Store(options.db);
      const stored = { mission: mission.name, id: store.missions.save(mission), goals: mission.goals.length };
      store.close();
      if (options.json) printJson(stored);
      else printTable(Object.entries(stored));
    });
}
