import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A path within the installed package, whether this runs from source or from `dist`. */
export function packagePath(...parts: string[]): string {
  let folder = import.meta.dirname;
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, ...parts);
}

export function packageFacts(): Record<'version' | 'description', string> {
  return JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as ReturnType<typeof packageFacts>;
}
