import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import { distance, RADIANS_PER_DEGREE } from '../../core/autonomy/geometry/vector.ts';
import { CENTRED } from '../../core/autonomy/piloting/sticks.ts';
import { placeFindings, sightingAt } from '../../core/events/findings.ts';
import { Timeline } from '../../core/events/timeline.ts';
import { exportRun } from '../../core/review/export-run.ts';
import { importFile } from '../../core/review/import-file.ts';
import { recordFlight } from '../../core/run/simulated-run.ts';
import { restoreBackup } from '../../core/store/restore.ts';
import { Store } from '../../core/store/store.ts';
import { openWater, scratch, SEES_ALL_ROUND, wall } from '../support/fixtures.ts';
const STILL = Buffer.of(0xff, 0xd8, 0xff, 1, 2, 3);
const WORDS = { label: '=1+1 <i>', severity: 'major', note: 'Spalled, "badly"' };
const rowsOf = (forward, seconds) => [0, seconds].map((t) => ({ t, sticks: { ...CENTRED, forward } }));

/** An AUV that faces a wall 6 m east of its start, and has no wall to its north. */
function flown(changes = {}) {
  const store = new Store(join(scratch(), 'a.db'));
  onTestFinished(() => store.close());
  const mission = openWater({
    origin: { lat: 41, lon: 3 },
    vehicle: SEES_ALL_ROUND,
    world: { boxes: [wall(6, -20, 7, 20)] },
    ...changes,
  });
  const timeline = new Timeline();
  recordFlight(store.runs, mission, 1, (event) => timeline.append(event), { pilot: rowsOf(0.5, 12) });
  return { store, mission, timeline };
}

test('a finding lies where the camera’s axis meets the wall, within its uncertainty, or else at the vehicle', () => {
  const { mission, timeline } = flown();
  const state = timeline.latest;
  const [x, y, z] = state.navigation.truth;
  const faced = (camera) => placeFindings([sightingAt(state, { ...mission, camera })], timeline.corrections)[0];
  const tan = (degrees) => Math.tan(degrees * RADIANS_PER_DEGREE);
  for (const [camera, truth] of [
    [undefined, [6, y, z]],
    [{ yaw: 40, pitch: 0 }, [6, y + (6 - x) * tan(40), z]],
    [{ yaw: 0, pitch: -25 }, [6, y, z - (6 - x) * tan(25)]],
  ]) {
    const { position, sigma, isOnSurface } = faced(camera);
    expect([isOnSurface, distance(position, truth) < 3 * sigma, sigma < 0.4]).toEqual([true, true, true]);
  }
  expect(faced({ yaw: 180, pitch: 0 })).toMatchObject({
    isOnSurface: false,
    position: state.navigation.position.map((each) => expect.closeTo(each, 1)),
  });
});

test('a finding moves with a loop closure, as the place from which it was seen does', () => {
  const finding = { t: 5, place: [12, 0, 0], from: [10, 0, 0], heading: 90, frame: { offset: [0, 0, 0], turn: 0 } };
  const closure = { type: 'track', t: 20, frames: [4, 6, 20].map((t) => [t, 1, 2, 0, 90]) };
  const near = (place) => place.map((each) => expect.closeTo(each, 6));
  expect(placeFindings([finding], [])[0].position).toEqual([12, 0, 0]);
  expect(placeFindings([finding], [closure])[0]).toMatchObject({
    position: near([1, 14, 0]),
    viewpoint: { position: near([1, 12, 0]), heading: expect.closeTo(0, 6) },
  });
});

test('findings keep their numbers, are exported with their words as text, and kept by a backup and by MCAP', async () => {
  const { store, mission, timeline } = flown();
  const add = (t, words, still) =>
    store.findings.add(1, { ...sightingAt(timeline.at(t), mission), ...WORDS, ...words }, still);
  add(8, {}, STILL);
  const [deleted, late] = [add(9), add(7, { label: 'Late' })];
  store.findings.delete(deleted);
  store.findings.edit(late, { severity: 'minor' });
  const folder = scratch();
  const exported = async (name) => (
    await exportRun(store, 1, join(folder, name)),
    readFileSync(join(folder, name), 'utf8')
  );

  const rows = parse(await exported('findings.csv'), { columns: true });
  expect(rows).toMatchObject([
    { number: '1', label: `'${WORDS.label}`, note: WORDS.note },
    { number: '3', label: 'Late', severity: 'minor' },
  ]);
  expect(Number(rows[0].x)).toBeCloseTo(6, 0);
  const { features } = JSON.parse(await exported('a.findings.geojson'));
  // A degree of longitude is 84.1 km at 41°.
  expect([features[0].properties.label, (features[0].geometry.coordinates[0] - 3) * 84_135]).toEqual([
    WORDS.label,
    expect.closeTo(6, 0),
  ]);
  const report = await exported('a.html');
  for (const part of ['<h3>F1 =1+1 &lt;i&gt;</h3>', STILL.toString('base64'), 'none: it was piloted'])
    expect(report).toContain(part);
  for (const figure of ['The map and the track', 'The findings in elevation'])
    expect(report.split(`aria-label="${figure}"`)[1].split('</figure>')[0]).toMatch(/class="mark"[^>]*>F1/);

  const other = new Store(join(folder, 'b.db'));
  onTestFinished(() => other.close());
  await store.backUp(join(folder, 'backup.db'));
  await restoreBackup(other, join(folder, 'backup.db'), { warn() {} });
  await exported('a.mcap');
  const { run } = await importFile(other, join(folder, 'a.mcap'));
  for (const copy of [1, run]) expect([...other.findings.whole(copy)]).toEqual([...store.findings.whole(1)]);
});
