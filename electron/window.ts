import { app, BrowserWindow, dialog, screen } from 'electron';
import { join } from 'node:path';
import type { ServedStation } from '../core/station/server.ts';
import type { DiagnosticLog } from './diagnostic-log.ts';
import { readWindowState, writeWindowState } from './window-state.ts';

/** A page that crashes is loaded again after this long. The run does not depend on it. */
const RELOAD_AFTER_MS = 1000;

/** The one window. Its page gets no more from Electron than it would from a browser: no preload, no Node and no IPC. */
export function openWindow({ url, station }: ServedStation, log: DiagnosticLog): BrowserWindow {
  const stateFile = join(app.getPath('userData'), 'window.json');
  const { maximized, ...bounds } = readWindowState(
    stateFile,
    screen.getAllDisplays().map(({ workArea }) => workArea),
  );
  const window = new BrowserWindow({
    ...bounds,
    minWidth: 1024,
    minHeight: 640,
    title: 'Searoom',
    webPreferences: {
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
      backgroundThrottling: false,
    },
  });
  const { webContents } = window;
  if (maximized) window.maximize();
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  const stay = (event: { url: string; preventDefault(): void }): void => {
    if (URL.parse(event.url)?.origin !== new URL(url).origin) event.preventDefault();
  };
  webContents.on('will-frame-navigate', stay).on('will-redirect', stay);
  webContents.session.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  webContents.session.setPermissionCheckHandler(() => false);
  webContents.on('console-message', ({ level, message }) => level === 'error' && log.write(`page: ${message}`));
  webContents.on('render-process-gone', (_, { reason }) => {
    log.write(`the page ended: ${reason}`);
    setTimeout(() => window.isDestroyed() || webContents.reload(), RELOAD_AFTER_MS);
  });
  guardClosing(window, () => station.isFlying);
  window.on('close', () =>
    writeWindowState(stateFile, { ...window.getNormalBounds(), maximized: window.isMaximized() }),
  );
  void window.loadURL(url);
  return window;
}

/** The question must not block: this thread is streaming setpoints meanwhile. */
function guardClosing(window: BrowserWindow, isFlying: () => boolean): void {
  let answer: 'pending' | 'quit' | undefined;
  window.on('close', (event) => {
    if (!isFlying() || answer === 'quit') return;
    event.preventDefault();
    if (answer === 'pending') return;
    answer = 'pending';
    const question = {
      message: 'A run is under way. Quitting stops the vehicle.',
      buttons: ['Keep running', 'Stop and quit'],
      defaultId: 0,
      cancelId: 0,
    };
    void dialog.showMessageBox(window, { type: 'warning', ...question }).then(({ response }) => {
      answer = response === 1 ? 'quit' : undefined;
      if (answer) window.close();
    });
  });
}
