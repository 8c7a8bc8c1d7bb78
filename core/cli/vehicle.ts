import { Option, type Command } from 'commander';
import { readMission } from '../formats/mission-file.ts';
import type { VehicleOptions } from '../sim/serve-vehicle.ts';
import { numberWithin, positiveNumber, responseOption, seedOption, untilSignalled, wholeNumber } from './options.ts';
import { printJson, type CommonOptions } from './output.ts';

const PORTS = { ros: 9090, foxglove: 8765, mavlink: 14550 };

export function addVehicle(program: Command): void {
  program
    .command('vehicle <mission>')
    .description('serve the simulator as a vehicle on the network')
    .option(
      '--port <n>',
      'the port on loopback, by default 9090 for rosbridge, 8765 for foxglove_bridge and 14550 for MAVLink; 0 picks a free one',
      wholeNumber(0, 65535),
    )
    .addOption(seedOption())
    .option('--speed <x>', 'times real time', positiveNumber, 1)
    .addOption(
      new Option('--protocol <name>', 'what the vehicle speaks').choices(['ros', 'foxglove', 'mavlink']).default('ros'),
    )
    .addOption(
      new Option('--autopilot <name>', 'the MAVLink autopilot to act as').choices(['sub', 'rover', 'copter', 'px4']),
    )
    .option('--tcp', 'serve MAVLink over TCP')
    .option('--sign', 'sign MAVLink with the passphrase in SEAROOM_MAVLINK_KEY')
    .option('--ping360', 'give the ranges from a Ping360')
    .option('--loss <share>', 'drop this share of the messages each way', numberWithin(0, 1))
    .option('--delay <s>', 'delay each message', numberWithin(0, 60))
    .option('--jitter <s>', 'delay each message by up to this much more, which reorders them', numberWithin(0, 60))
    .option('--cut <from[,until]>', 'cut the link between these times, s', (text) =>
      text.split(',', 2).map(numberWithin(0, 1e6)),
    )
    .option('--one-way', 'cut only what is sent to the vehicle')
    .option(
      '--pilot-until <s>',
      'let the pilot’s station on a MAVLink vehicle fall silent at this time',
      numberWithin(0, 1e6),
    )
    .addOption(responseOption())
    .option('--endurance <s>', 'report a battery that lasts this long', positiveNumber)
    .action(async (file: string, _, command: Command) => {
      const options = command.optsWithGlobals<CommonOptions & VehicleOptions>();
      const { serveVehicle } = await import('../sim/serve-vehicle.ts');
      const port = options.port ?? PORTS[options.protocol ?? 'ros'];
      const { url, close } = await serveVehicle(readMission(file), { ...options, port });
      const signalled = untilSignalled();
      if (options.json) printJson({ url });
      else console.log(`The simulated vehicle is at ${url}\nPress Ctrl+C to stop it.`);
      await signalled;
      await close();
    });
}
