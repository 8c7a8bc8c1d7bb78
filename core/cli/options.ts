import { InvalidArgumentError, Option } from 'commander';
import { COMMAND_FORMS } from '../link/ros/setpoints.ts';
import { InputError } from '../mission/input-error.ts';
import { MAX_DELAY } from '../sim/radio.ts';

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of ${least} or more`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

export function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

export function numberWithin(least: number, most: number): (text: string) => number {
  return (text) => {
    if (text.trim() !== '' && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a number from ${least} to ${most}.`);
  };
}

export function numbers(count: number): (text: string) => number[] {
  return (text) => {
    const values = text.split(',').map(numberWithin(-1e9, 1e9));
    if (values.length === count) return values;
    throw new InvalidArgumentError(`It must be ${count} numbers, with commas between them.`);
  };
}

export function originOption(): Option {
  return new Option('--origin <lat,lon>', 'where (0, 0) is on Earth, if nothing else says').argParser((text) => {
    const [lat, lon] = numbers(2)(text);
    if (Math.abs(lat) <= 90 && Math.abs(lon) <= 180) return { lat, lon };
    throw new InvalidArgumentError('It must be a latitude and then a longitude, in degrees.');
  });
}

export function crsOption(): Option {
  return new Option('--crs <system>', 'the file\'s coordinate system, such as EPSG:32631 or "UTM 31N"');
}

export function systemOption(): Option {
  return new Option('--system <n>', 'the vehicle to read, of a MAVLink log with several').argParser(
    wholeNumber(0, 255),
  );
}

export function runId(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InputError(`"${text}" is not a run's number; "searoom runs" lists them`);
}

export function seedOption(): Option {
  return new Option('--seed <n>', 'the seed of all chance').argParser(wholeNumber(0)).default(1);
}

export function pilotOption(): Option {
  return new Option('--pilot <file>', 'fly recorded sticks in place of the goals: a CSV of t,forward,left,up,turn');
}

export function videoOption(): Option {
  return new Option('--video <url>', 'record the video from udp://HOST:PORT (H.264 over RTP), rtsp://... or ros:TOPIC');
}

export function commandOption(): Option {
  return new Option(
    '--command <form>',
    'what the simulated vehicle is sent, as on the real link; by default trajectory',
  ).choices(COMMAND_FORMS);
}

export function delayOption(): Option {
  return new Option('--delay <s>', 'the simulated link’s delay, each way').argParser(numberWithin(0, MAX_DELAY));
}

export function slideOption(): Option {
  return new Option(
    '--slide <s>',
    'how long the simulated hull slides sideways after a turn: its time constant',
  ).argParser(numberWithin(0, 5));
}

export function responseOption(): Option {
  return new Option(
    '--response <s>',
    'how slowly the simulated vehicle follows a velocity: its time constant',
  ).argParser(numberWithin(0, 5));
}

/** Settles when the user or the system asks the process to end, or its terminal is closed. */
export function untilSignalled(): Promise<void> {
  // Writing to a terminal that has gone must not end the process before the vehicle is stopped.
  process.once('SIGHUP', () =>
    [process.stdin, process.stdout, process.stderr].forEach((stream) => stream.on('error', () => {})),
  );
  return new Promise((resolve) =>
    ['SIGINT', 'SIGTERM', 'SIGHUP'].forEach((signal) => process.on(signal, () => resolve())),
  );
}
