import { chromium } from '@playwright/test';
import { join } from 'node:path';
import { build } from 'vite';
import { EVEN } from '../../core/autonomy/mapping/voxel-block-map.ts';
import { readMapFile } from '../../core/formats/scenery.ts';
import { MapWatcher } from '../../core/events/map-pictures.ts';
import { launchOptions } from '../../scripts/browser.js';
import { median, scratch, shared, table, times } from './harness.ts';

export default async function ({ full }) {
  const tree = readMapFile(shared('data/maps/geb079.bt'));
  const { resolution, extent: bounds } = tree;
  const centres = tree.leaves.flatMap(({ key, logOdds }) =>
    [...logOdds.keys()]
      .filter((cell) => logOdds[cell] >= EVEN)
      .map((cell) => key.map((leaf, axis) => (16 * leaf + ((cell >> (4 * axis)) & 15) + 0.5) * resolution)),
  );
  const lib = {
    entry: join(import.meta.dirname, 'drawing-page.ts'),
    formats: ['iife'],
    name: 'bench',
    fileName: () => 'page.js',
  };
  await build({
    configFile: false,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"production"' },
    build: { lib, outDir: scratch, emptyOutDir: false },
  });
  const browser = await chromium.launch(launchOptions());
  const page = await browser.newPage();
  await page.addScriptTag({ path: join(scratch, 'page.js') });
  const input = JSON.stringify({
    leaves: new MapWatcher(tree).changes(),
    resolution,
    centres,
    bounds,
    frames: full ? 7 : 2,
  });
  const results = await page.evaluate((text) => window.frameTimes(JSON.parse(text)), input);
  await browser.close();
  console.log(`${centres.length} occupied cells, in software WebGL\n`);
  table(
    results.map(({ way, taken, covered }) => ({
      'drawn as': way,
      'ms a frame': median(taken),
      'against cubes': times(median(results.at(-1).taken) / median(taken)),
      'pixels covered': covered,
    })),
  );
}
