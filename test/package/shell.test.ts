import { EventEmitter } from 'node:events';
import { expect, test, vi } from 'vitest';
import { openWindow } from '../../electron/window.ts';
import { scratch } from '../support/fixtures.ts';

// A stand-in, which shows only that the shell's own logic is right. browser/desktop.spec.ts drives the real Electron.
const electron = vi.hoisted(() => ({
  app: {},
  dialog: {},
  screen: { getAllDisplays: () => [] },
  BrowserWindow: vi.fn(),
}));
vi.mock('electron', () => electron);

function opened(station) {
  const session = { setPermissionRequestHandler() {}, setPermissionCheckHandler() {} };
  const window = Object.assign(new EventEmitter(), {
    webContents: Object.assign(new EventEmitter(), { session, setWindowOpenHandler() {} }),
    loadURL() {},
    getNormalBounds: () => ({}),
    isMaximized: () => false,
    close: vi.fn(),
  });
  electron.app.getPath = scratch;
  electron.BrowserWindow.mockImplementation(function () {
    return window;
  });
  return openWindow({ url: 'http://127.0.0.1:8000/?token=a', station }, { write() {} });
}

function isRefused(emitter, name, details) {
  const preventDefault = vi.fn();
  emitter.emit(name, { ...details, preventDefault });
  return preventDefault.mock.calls.length > 0;
}

test('the page cannot navigate away', () => {
  const { webContents } = opened({});
  const places = ['http://127.0.0.1:8000/download/a', 'http://127.0.0.1:8001/', 'file:///a.html', 'nonsense'];
  expect(places.map((url) => isRefused(webContents, 'will-frame-navigate', { url }))).toEqual([
    false,
    true,
    true,
    true,
  ]);
});

test('closing during a run waits for the operator to agree', async () => {
  expect(isRefused(opened({ isFlying: false }), 'close')).toBe(false);
  const window = opened({ isFlying: true });
  for (const response of [0, 1]) {
    electron.dialog.showMessageBox = async () => ({ response });
    expect(isRefused(window, 'close')).toBe(true);
    await new Promise(setImmediate);
    expect(window.close).toHaveBeenCalledTimes(response);
  }
  expect(isRefused(window, 'close')).toBe(false);
});
