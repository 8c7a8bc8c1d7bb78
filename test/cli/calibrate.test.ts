import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { readMission } from '../../core/formats/mission-file.ts';
import { searoom } from '../support/cli.ts';
import { CALIBRATION_COURSE } from '../support/courses.ts';
import { scratchFile } from '../support/fixtures.ts';

test('calibrate recovers the simulator’s noise, and a mission can use the profile', () => {
  const mission = scratchFile('square.yaml', CALIBRATION_COURSE);
  const [db, out] = ['a.db', 'mine.yaml'].map((name) => join(dirname(mission), name));
  searoom('run', mission, '--db', db);
  const [fit] = searoom('calibrate', 1, '--out', out, '--db', db, '--json').lines;
  expect(Math.abs(fit.tracking_sigma / 0.14 - 1)).toBeLessThan(0.2);
  expect(Math.abs(fit.drift / 0.05 - 1)).toBeLessThan(0.2);
  writeFileSync(
    mission,
    stringify({ ...CALIBRATION_COURSE, vehicle: { profile: 'mine.yaml', radius: 0.5, sensor: { range: 8 } } }),
  );
  expect(readMission(mission).vehicle).toMatchObject({
    drift: fit.drift,
    radius: 0.5,
    sensor: { range: 8, sector: 120 },
  });
  expect(searoom('calibrate', 1, '--out', out, '--db', db)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('already exists'),
  });
  expect(searoom('calibrate', 9, '--db', db)).toMatchObject({ status: 2, stderr: 'searoom: there is no run 9\n' });
  writeFileSync(out, 'vehicle:\n  drfit: 1\n');
  expect(() => readMission(mission)).toThrow(/mine.yaml: line 2: vehicle.drfit: unknown key; did you mean "drift"/);
});
