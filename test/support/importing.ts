import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { emptyBox, enclose } from '../../core/autonomy/geometry/vector.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { mapLog } from '../../core/logs/map-log.ts';
import { logKindOf } from '../../core/logs/open-log.ts';
import { importFile } from '../../core/review/import-file.ts';
import { RunDigest } from '../../core/review/run-digest.ts';
import { Store } from '../../core/store/store.ts';
import { scratch } from './fixtures.ts';

export const near = (values, digits = 1) => values.map((value) => expect.closeTo(value, digits));
const level = ({ min, max }) => [min[0], min[1], max[0], max[1]];

export async function imported(file, options) {
  const store = new Store(join(scratch(), 'a.db'));
  onTestFinished(() => store.close());
  const result = await importFile(store, file, { resolution: 0.1, ...options });
  const run = store.runs.require(result.run);
  const digest = new RunDigest(run);
  for (const event of store.runs.log(result.run)) digest.add(event);
  const [said, walls] = [[...result.used, ...result.notes].join('\n'), level(digest.boxes.reduce(enclose, emptyBox()))];
  return {
    ...result,
    ...run,
    store,
    digest,
    said,
    walls,
    end: digest.track.at(-1).position,
    length: run.summary.length,
  };
}

export async function mapped(file, resolution = 0.1) {
  const { tree } = await mapLog(file, logKindOf(file), { resolution });
  return {
    ...tree.countCells(),
    walls: level(knownObstacles([], [tree]).within(tree.extent).reduce(enclose, emptyBox())),
  };
}
