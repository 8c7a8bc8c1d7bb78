import { Option, type Command } from 'commander';
import { readMission } from '../formats/mission-file.ts';
import type { VehicleOptions } from '../sim/serve-vehicle.ts';
import { positiveNumber, seedOption, untilSignalled, wholeNumber } from './options.ts';
import { printJson, type CommonOptions } from './output.ts';

export function addVehicle(program: Command): void {
  program
    .command('vehicle <mission>')
    .description('serve the simulator as a vehicle on the network')
    .option('--port <n>', 'the port on loopback; 0 picks a free one', wholeNumber(0, 65535), 9090)
    .addOption(seedOption())
    .option('--speed <x>', 'times real time', positiveNumber, 1)
    .addOption(new Option('--protocol <name>', 'what the vehicle speaks').choices(['ros']).default('ros'))
    .action(async (file: string, _, command: Command) => {
      const options = command.optsWithGlobals<CommonOptions & VehicleOptions>();
      const { serveVehicle } = await import('../sim/serve-vehicle.ts');
      const { url, close } = await serveVehicle(readMission(file), options);
      const signalled = untilSignalled();
      if (options.json) printJson({ url });
      else console.log(`The simulated vehicle is at ${url}\nPress Ctrl+C to stop it.`);
      await signalled;
      await close();
    });
}
