// What released programs import under another path or name than the source has. Paths are within `core`.
import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';

/** For each old module, where it is now, and the present name of each export that was renamed. */
const OLD_MODULES = {
  'autonomy/manager/lookout': ['autonomy/manager/visibility', { Lookout: 'Visibility' }],
  'autonomy/manager/situation': ['autonomy/manager/planning-context', { Situation: 'PlanningContext' }],
  'autonomy/mapping/obstacles': ['autonomy/mapping/obstacles', { OctreeObstacles: 'VoxelObstacles' }],
  'autonomy/mapping/octree': ['autonomy/mapping/voxel-block-map', { Octree: 'VoxelBlockMap' }],
  'autonomy/planning/terrain': ['autonomy/planning/inflated-map', { Terrain: 'InflatedMap' }],
  'formats/maps/source': ['formats/maps/source', { MOST_POINTS: 'MAX_POINTS', MOST_TRIANGLES: 'MAX_TRIANGLES' }],
  'formats/maps/three': ['formats/maps/three', { Soup: 'TriangleSoup' }],
  'formats/octomap-bt': ['formats/octomap-bt', { MOST_LEAVES: 'MAX_LEAVES' }],
  'link/retry': ['link/retry', { Redial: 'Reconnector' }],
  'sim/entry-point': ['package/entry-point'],
  'sim/flight': ['run/flight'],
  'sim/rehearsal': ['run/rehearsal'],
  'sim/rehearsal-summary': ['run/rehearsal-summary'],
  'sim/rehearsal-worker': ['run/rehearsal-worker'],
  'station/autonomy-messages': ['run/autonomy-messages'],
  'station/autonomy-thread': ['run/autonomy-thread'],
  'station/autonomy-worker': ['run/autonomy-worker'],
  'station/briefing': ['run/restart-state', { Briefing: 'RestartState' }],
  'station/calibration': ['review/calibration'],
  'station/chatter': ['events/repeat-filter', { Chatter: 'RepeatFilter' }],
  'station/cycle-clock': ['run/cycle-clock'],
  'station/describe-event': ['events/describe-event'],
  'station/desk': ['station/job-queue', { Desk: 'JobQueue' }],
  'station/desk-jobs': ['station/planning-jobs', { DESK_JOBS: 'PLANNING_JOBS' }],
  'station/desk-worker': ['station/job-worker'],
  'station/event-schema': ['events/event-schema'],
  'station/events': ['events/events'],
  'station/exchange/depot': ['station/file-store', { Depot: 'FileStore' }],
  'station/exchange/export-kinds': ['review/export-kinds'],
  'station/exchange/export-run': ['review/export-run'],
  'station/exchange/file-jobs': ['station/file-jobs'],
  'station/exchange/foxglove': ['review/foxglove'],
  'station/exchange/hindsight': ['review/plan-from-here'],
  'station/exchange/import-file': ['review/import-file'],
  'station/exchange/import-log': ['review/import-log'],
  'station/exchange/inspection': ['review/log-import', { Inspection: 'LogImport' }],
  'station/exchange/log-survey': ['review/log-survey'],
  'station/exchange/markup': ['review/markup'],
  'station/exchange/report': ['review/report'],
  'station/exchange/report-figures': ['review/report-figures'],
  'station/exchange/run-digest': ['review/run-digest'],
  'station/exchange/run-mcap': ['review/run-mcap'],
  'station/exchange/run-mcap-import': ['review/run-mcap-import'],
  'station/exchange/tracks': ['review/tracks'],
  'station/exchange/transfers': ['station/transfers'],
  'station/failsafes': ['run/failsafes'],
  'station/gate': ['station/access-control', { Gate: 'AccessControl' }],
  'station/launch': ['run/launch'],
  'station/launch-checks': ['run/launch-checks'],
  'station/library': ['station/mission-library', { Library: 'MissionLibrary' }],
  'station/live-run': ['run/live-run'],
  'station/map-pictures': ['events/map-pictures'],
  'station/narrator': ['events/manager-events', { Narrator: 'ManagerEvents' }],
  'station/package-root': ['package/package-root'],
  'station/recorder': ['events/recorder'],
  'station/rehearsals': ['run/stored-rehearsals'],
  'station/simulated-run': ['run/simulated-run'],
  'station/timeline': ['events/timeline'],
};

/** Adds the re-exports, and their types, to the built `core` folder. */
export function writeOldNames(core) {
  for (const [old, [present, renamed = {}]] of Object.entries(OLD_MODULES)) {
    const from = `from './${posix.relative(posix.dirname(old), present)}.js';\n`;
    const aliases = Object.entries(renamed).map(([was, is]) => `export { ${is} as ${was} } ${from}`);
    const text = [...(old === present ? [] : [`export * ${from}`]), ...aliases].join('');
    mkdirSync(dirname(join(core, old)), { recursive: true });
    for (const ending of ['.js', '.d.ts']) appendFileSync(join(core, old + ending), text);
  }
}
