/** How a stored mission names a map: the digest of its files, and the name of the main one. */
export const MAP_NAME = /^([0-9a-f]{40})\/([^/\\]+)$/;

/** The name of the map that was unpacked at `file`, beside whichever database. Undefined for any other file. */
export function mapNameOf(file: string): string | undefined {
  return /\.files[\\/]([0-9a-f]{40})[\\/]([^/\\]+)$/.exec(file)?.slice(1).join('/');
}
