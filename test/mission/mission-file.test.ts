import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readMission } from '../../core/formats/mission-file.ts';
import { toGeographic, toLocal } from '../../core/mission/local-frame.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { examplePath, scratchFile } from '../support/fixtures.ts';

const TEXT = `name: Côte
bounds:
  min: [0, 0, -4]
  max: [40, 40, 0]
start:
  position: [5, 5, -2]
goals:
  - position: [30, 30, -2]
    radius: 2
p_safe: 0.99
vehicle:
  profile: auv
  max_speed: 0.5
`;
const read = (content) => readMission(scratchFile('m.yaml', content));

test.each([
  ['0.99', '1.2', /m\.yaml: line 10: p_safe: must be a probability above 0 and below 1.*not 1\.2/],
  ['0.99', '0,99', /line 10: p_safe: must be a number, not "0,99" \(write a decimal point\)/],
  ['p_safe: 0.99', 'p_mission: 1', /line 10: p_mission: must be a probability above 0 .*, or none, not 1$/],
  ['p_safe: 0.99', 'p_mission: off', /line 10: p_mission: must be a probability above 0 .*, or none, not "off"$/],
  ['p_safe: 0.99', 'p_mission: false', /line 10: p_mission: must be a probability above 0 .*, or none/],
  ['p_safe: 0.99', 'p_mission: 0,99', /line 10: p_mission: .*, or none, not "0,99" \(write a decimal point\)/],
  ['p_safe', 'p_save', /line 10: p_save: unknown key; did you mean "p_safe"\?/],
  ['p_safe', 'inspections', /line 10: inspections: unknown key; a task is written in goals, as "- inspect:"/],
  ['p_safe', 'tasks', /line 10: tasks: unknown key\. The keys here are .*goals/],
  ['max_speed', 'max_sped', /line 13: vehicle\.max_sped: unknown key; did you mean "max_speed"\?/],
  ['radius', 'raduis', /line 9: goals\[0\]\.raduis: unknown key; did you mean "radius"\?/],
  ['[5, 5, -2]', '[-5, 5, -2]', /line 6: start\.position: the start \(-5, 5, -2\) is outside the bounds/],
  ['[5, 5, -2]', '[5, 5]', /line 6: start\.position.*(three numbers|missing)/],
  ['[30, 30, -2]', '[30, 50, -2]', /line 8: goals\[0\]\.position: the goal .* is outside the bounds/],
  ['radius: 2', 'radius: -2', /line 9: goals\[0\]\.radius: must be above 0, not -2/],
  ['auv', 'whale', /line 12: vehicle\.profile: must be one of auv, .*not "whale"/],
  ['0.5', '.inf', /line 13: vehicle\.max_speed: must be a number/],
  ['[40, 40, 0]', '[40, 40, 0', /m\.yaml: line [45]: /],
  ['name: Côte', 'format: 2', /line 1: format: must be 1/],
  ['name: Côte', 'P_SAFE: 0.5', /line 10: the key "p_safe" is given twice/],
  [
    'name: Côte',
    'prior: {boxes: [{min: [4, 4, -4], max: [6, 6, 0]}]}',
    /line 6: .*the start \(5, 5, -2\) is inside a known obstacle/,
  ],
  [
    'name: Côte',
    'prior: {boxes: [{min: [5.5, 4, -4], max: [6, 6, 0]}]}',
    /body \(radius 0\.8 m\) inside a known obstacle/,
  ],
  ['name: Côte', 'prior: {file: lost.bt}', /lost\.bt: no such file/],
])('%s changed to %s is refused with its line and cause', (from, to, message) => {
  expect(() => read(TEXT.replace(from, to))).toThrow(message);
});

test.each([
  ['a byte-order mark', `\ufeff${TEXT}`],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(TEXT, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(TEXT, 'latin1')],
  ['capitals', TEXT.replace('p_safe', 'P_Safe').replace('auv', 'AUV')],
  ['tabs', TEXT.replace('  profile', '\tprofile').replace('  max_speed', '\tmax_speed')],
  ['a code fence', `\`\`\`yaml\n${TEXT}\`\`\``],
  ['no-break spaces', TEXT.replaceAll(': ', ':\u00a0')],
  ['numbers in quotes', TEXT.replace('0.99', '"0.99"').replace('-4', "'-4'")],
  ['an empty key', `${TEXT}keep_out:\n`],
  ['JSON', JSON.stringify(parse(TEXT), null, '\t')],
])('a mission with %s reads the same', (_, content) => {
  expect(read(content)).toEqual(read(TEXT));
});

test('keys override the profile, files are relative to the mission, and parsing twice changes nothing', () => {
  const file = scratchFile('m.yaml', `${TEXT}world: {file: maps/harbour.bt}`);
  const mission = readMission(file);
  expect(mission.vehicle).toMatchObject({
    model: 'unicycle',
    radius: 0.8,
    max_speed: 0.5,
    sensor: { type: 'scanning-sonar', sector: 120 },
  });
  expect(mission.world.file).toBe(join(dirname(file), 'maps', 'harbour.bt'));
  expect(missionSchema.parse(mission)).toEqual(mission);
});

test('an alias bomb and an oversized file are refused', () => {
  const levels = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`);
  expect(() => read(['a0: &a0 [1]', ...levels].join('\n'))).toThrow(/m\.yaml: .*alias/i);
  expect(() => read(readFileSync(examplePath('breakwater'), 'utf8').padEnd(3e6))).toThrow(
    /larger than the limit of 2 MiB/,
  );
});

test('the local frame has the WGS 84 lengths of a degree, and inverts to a centimetre', () => {
  const origin = { lat: 45, lon: 179.999 };
  expect(toLocal({ lat: 45.01, lon: 179.999 }, origin)[1]).toBeCloseTo(1111.32, 1);
  expect(toLocal({ lat: 45, lon: -179.991 }, origin)[0]).toBeCloseTo(788.47, 1);
  const [east, north] = toLocal(toGeographic([12_000, -9000], origin), origin);
  expect(Math.hypot(east - 12_000, north + 9000)).toBeLessThan(0.01);
});
