/** What a run can be written as, by the file's ending. */
export const EXPORT_KINDS = {
  '.html': 'Trial report',
  '.mcap': 'Whole run, MCAP',
  '.csv': 'Track, CSV',
  '.geojson': 'Track, GeoJSON',
  '.kml': 'Track, KML',
  '.tum': 'Poses, TUM',
  '.plan': 'Route, QGroundControl',
  '.bt': 'Map, OctoMap',
  '.ply': 'Map, PLY',
} as const;

export type ExportEnding = keyof typeof EXPORT_KINDS;
