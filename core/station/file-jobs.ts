import { join } from 'node:path';
import { AccountLines } from '../formats/account.ts';
import { readMap } from '../formats/maps/read-map.ts';
import type { MapOptions } from '../formats/maps/source.ts';
import { sigmaOfMapFile } from '../formats/maps/write-map.ts';
import { isMissionArchive, writeMissionArchive } from '../formats/mission-archive.ts';
import { writeMission } from '../formats/mission-file.ts';
import { addAreas } from '../formats/plans/add-areas.ts';
import type { PlanOptions } from '../formats/plans/route.ts';
import { writeWhole } from '../formats/write-whole.ts';
import type { Mission } from '../mission/schema.ts';
import { exportRun } from '../review/export-run.ts';
import { importFile, type Imported, type ImportOptions } from '../review/import-file.ts';
import { leftOut, type LeftOut } from '../review/left-out.ts';
import { missionOnMap } from '../review/plan-from-here.ts';
import { restOfRun } from '../review/resume.ts';
import { usingStore } from '../store/store.ts';
import { CHART_JOBS } from './charts/chart-jobs.ts';

type Progress = (share: number) => void;
type InStore<Request> = Request & { db: string };

export interface CheckedMap {
  file: string;
  occupied: number;
  sigma?: number;
  notes: string[];
  used: string[];
}

/** All of a mission's zones, with those of a file added. */
export type AddedAreas = Pick<Mission, 'keep_out'> & Pick<CheckedMap, 'notes' | 'used'>;

/** Work on files and on whole runs, for a `JobQueue`. */
export const FILE_JOBS = {
  ...CHART_JOBS,

  import: (
    { db, file, ...options }: InStore<ImportOptions & { file: string }>,
    onProgress: Progress,
  ): Promise<Imported> =>
    usingStore(db, (store) => importFile(store, file, { ...options, onProgress, onScreen: true })),

  export: ({ db, id, file }: InStore<{ id: number; file: string }>, onProgress: Progress): Promise<void> =>
    usingStore(db, (store) => exportRun(store, id, file, { onProgress })),

  /** Reads a map, and takes it into the database. */
  keepMap({ db, file, ...options }: InStore<MapOptions & { file: string }>, onProgress: Progress): Promise<CheckedMap> {
    const account = new AccountLines();
    const { occupied } = readMap(file, { ...options, ...account }, true).countCells();
    onProgress(1);
    return usingStore(db, ({ maps }) => ({
      file: maps.fileOf(maps.keep(file)),
      occupied,
      sigma: sigmaOfMapFile(file),
      ...account.lines,
    }));
  },

  addAreas({
    file,
    mission,
    ...options
  }: Pick<PlanOptions, 'areas' | 'crs'> & { file: string; mission: Mission }): AddedAreas {
    const account = new AccountLines();
    return { keep_out: addAreas(mission, file, { ...options, ...account, onScreen: true }).keep_out, ...account.lines };
  },

  exportMission: ({ mission, file }: { mission: Mission; file: string }): void =>
    isMissionArchive(file) ? writeMissionArchive(file, mission) : writeWhole(file, writeMission(mission)),

  missionOnMap: ({ db, id }: InStore<{ id: number }>): Promise<Mission> =>
    usingStore(db, ({ runs, maps }) =>
      maps.withScratch((folder) => maps.unpack(maps.pack(missionOnMap(runs, id, join(folder, `run-${id}.bt`))))),
    ),

  restOfRun: ({ db, id }: InStore<{ id: number }>): Promise<Mission> =>
    usingStore(db, ({ runs }) => restOfRun(runs, id)),

  leftOut: ({ db }: InStore<object>): Promise<LeftOut | null> => usingStore(db, ({ runs }) => leftOut(runs)),

  emptyBin: ({ db }: InStore<object>): Promise<void> => usingStore(db, (store) => store.bin.empty()),

  backUp: ({ db, file }: InStore<{ file: string }>): Promise<void> => usingStore(db, (store) => store.backUp(file)),
};
