import { app, BrowserWindow, dialog } from 'electron';
import { serveStation, type ServedStation } from '../core/station/server.ts';

function openWindow({ url, station }: ServedStation): void {
  const window = new BrowserWindow({
    width: 1366,
    height: 768,
    minWidth: 1024,
    minHeight: 640,
    title: 'Searoom',
    autoHideMenuBar: true,
    webPreferences: { contextIsolation: true, sandbox: true, nodeIntegration: false, backgroundThrottling: false },
  });
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  window.webContents.on('will-navigate', (event) => {
    if (new URL(event.url).origin !== new URL(url).origin) event.preventDefault();
  });
  window.webContents.session.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  window.on('close', (event) => {
    const question = {
      message: 'A run is under way. Quitting stops the vehicle.',
      buttons: ['Keep running', 'Stop and quit'],
      cancelId: 0,
    };
    if (station.isFlying && dialog.showMessageBoxSync(window, { type: 'warning', ...question }) === 0)
      event.preventDefault();
  });
  void window.loadURL(url);
}

async function start(): Promise<void> {
  const served = await serveStation({ db: app.commandLine.getSwitchValue('db') || undefined });
  app.on('window-all-closed', () => app.quit());
  app.once('will-quit', (event) => {
    event.preventDefault();
    void served.close().finally(() => app.exit());
  });
  openWindow(served);
}

app.enableSandbox();
// Not awaited: Electron holds back "ready" until this module has finished loading.
app
  .whenReady()
  .then(start)
  .catch((error: Error) => {
    dialog.showErrorBox('Searoom cannot start', error.message);
    app.exit(3);
  });
