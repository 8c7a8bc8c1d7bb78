import { chromium } from '@playwright/test';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { launch } from '../../core/run/launch.ts';
import { Store } from '../../core/store/store.ts';
import { launchOptions } from '../../scripts/browser.js';
import { serving } from '../support/cli.ts';
import { patrol } from '../support/courses.ts';
import { scratch, table, times } from './harness.ts';

/** An AUV patrols a square among posts, live over rosbridge at 40 times real time. Then the page opens the whole log. */
export default async function ({ full }) {
  const hours = full ? 8 : 1;
  const mission = patrol(3600 * hours);
  const [db, rows] = [join(scratch, 'soak.db'), []];
  const store = new Store(db);
  const run = await launch(store.runs, mission, { seed: 1, speed: 40, attended: true });
  let [peak, goals, alerts] = [0, 0, 0];
  run.recorder.onEvent = ({ type, kind, t }) => {
    [goals, alerts] = [goals + (kind === 'goal'), alerts + (type === 'alert')];
    if (type === 'cycle') peak = Math.max(peak, process.memoryUsage.rss());
    if (t < 3600 * (rows.length + 1)) return;
    const memory = Math.round(peak / 1e6);
    rows.push({
      hour: rows.length + 1,
      goals,
      alerts,
      'peak memory (MB)': memory,
      'against hour 1': times(memory / (rows[0]?.['peak memory (MB)'] ?? memory)),
      'log (MB)': Math.round(statSync(db).size / 1e6),
    });
    peak = 0;
  };
  const { outcome, reason } = await run.ended;
  store.close();
  console.log(`It ended as ${outcome}: ${reason}.\n`);
  if (rows.length > 0) table(rows);

  const [station, browser] = [await serving('serve', '--no-open', '--db', db), await chromium.launch(launchOptions())];
  const page = await browser.newPage();
  await page.goto(station.url);
  await page.getByRole('button', { name: 'Replay', exact: true }).click();
  await page.getByTestId('clock').waitFor({ timeout: 600_000 });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('HeapProfiler.collectGarbage');
  console.log(
    `With the whole run open, the page's heap is ${Math.round((await devtools.send('Runtime.getHeapUsage')).usedSize / 1e6)} MB.`,
  );
  await browser.close();
  await station.stop();
}
