/** What a run can be written as, by the file's ending. */
export const EXPORT_KINDS = {
  '.html': 'Trial report',
  '.findings.csv': 'Findings, CSV',
  '.findings.geojson': 'Findings, GeoJSON',
  '.mp4': 'Video, MP4',
  '.mcap': 'Whole run, MCAP',
  '.csv': 'Track, CSV',
  '.geojson': 'Track and coverage, GeoJSON',
  '.kml': 'Track, KML',
  '.tum': 'Poses, TUM',
  '.plan': 'Route, QGroundControl',
  '.bt': 'Map, OctoMap',
  '.ply': 'Map, PLY',
  '.zip': 'Floor plan, Nav2',
  '.yaml': 'Floor plan, Nav2, beside its .pgm',
} as const;

export type ExportEnding = keyof typeof EXPORT_KINDS;

/** The file that is written beside an export, if it has one. */
export function companionOf(file: string): string | undefined {
  return /\.yaml$/i.test(file) ? file.replace(/yaml$/i, 'pgm') : undefined;
}
