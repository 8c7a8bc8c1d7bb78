import { extname } from 'node:path';

/**
 * The module `name` beside the module `importer`, whether they run as TypeScript source or as built JavaScript. In the
 * desktop app, a worker starts from the copy outside the archive.
 */
export function entryPoint(name: string, importer: string): URL {
  return new URL(name + extname(importer), importer.replace('/app.asar/', '/app.asar.unpacked/'));
}
