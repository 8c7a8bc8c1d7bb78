export type KeyPath = (string | number)[];

/** One thing wrong with a mission, and the key that it concerns. */
export interface Fault {
  path: KeyPath;
  message: string;
}

/** A key path as it would be typed, such as `goals[0].radius`. */
function formatPath(path: KeyPath): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i > 0 ? `.${key}` : key)).join('');
}

export function describeFault({ path, message }: Fault): string {
  return path.length > 0 ? `${formatPath(path)}: ${message}` : message;
}
