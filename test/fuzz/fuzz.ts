import { Random } from '../../core/autonomy/geometry/random.ts';

const NUMBERS = [
  '0',
  '-1',
  '1e9',
  '1e308',
  '-1e308',
  '1e-300',
  'NaN',
  '4294967295',
  '99999',
  '',
  'null',
  '[]',
  '"x"',
  '__proto__',
];
const WORDS = [0, 1, 0x7fffffff, 0xffffffff, 0x7fc00000, 0x7f800000, 0x7e000000, 0x00ffffff];

function mutated(bytes, random) {
  const pick = (list) => list[random.below(list.length)];
  const [at, length] = [random.below(bytes.length), 1 + random.below(40)];
  const spliced = (from, removed, added) =>
    Buffer.concat([bytes.subarray(0, from), added, bytes.subarray(from + removed)]);
  const number = pick([...bytes.toString('latin1').matchAll(/-?\d[\d.]*/g)]);
  const retype = () => (number ? spliced(number.index, number[0].length, Buffer.from(pick(NUMBERS))) : bytes);
  return pick([
    () => spliced(at, 1, Buffer.of(random.below(256))),
    () => spliced(at, 4, Buffer.from(Uint32Array.of(pick(WORDS)).buffer)),
    () => spliced(at & ~3, 4, Buffer.from(Uint32Array.of(pick(WORDS)).buffer)),
    () => spliced(at, length, Buffer.alloc(0)),
    () => spliced(at, 0, bytes.subarray(random.below(bytes.length)).subarray(0, length)),
    () => bytes.subarray(0, at),
    retype,
    retype,
    retype,
  ])();
}

/** Feeds a target damaged inputs, one for each seed. It may read one or refuse it with an `InputError`, and nothing else. */
export async function fuzz([name, sound, read], firstSeed, rounds) {
  await read(sound);
  const [failures, slowest] = [[], { seconds: 0, seed: 0 }];
  for (let seed = firstSeed; seed < firstSeed + rounds; seed++) {
    const [random, began] = [new Random(seed), performance.now()];
    let bytes = sound;
    for (let changes = 1 + random.below(3); changes > 0; changes--) bytes = mutated(bytes, random);
    try {
      await read(bytes);
    } catch (error) {
      if (error.name !== 'InputError')
        failures.push(`${name}, seed ${seed}: ${error.stack.split('\n').slice(0, 3).join(' ')}`);
    }
    const seconds = (performance.now() - began) / 1000;
    if (seconds > slowest.seconds) Object.assign(slowest, { seconds, seed });
  }
  return { failures, slowest };
}
