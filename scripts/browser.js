import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The browser named by SEAROOM_BROWSER, or a Chromium on the PATH. Without one, Playwright uses its own. */
export function systemBrowser() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = ['chromium', 'google-chrome'].flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env.SEAROOM_BROWSER ?? candidates.find(existsSync);
}

/** Software WebGL and no background traffic. Playwright adds --no-sandbox itself. */
export function launchOptions() {
  return {
    executablePath: systemBrowser(),
    args: [
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--no-first-run',
      '--disable-quic',
    ],
  };
}
