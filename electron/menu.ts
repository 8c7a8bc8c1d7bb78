import { shell, type BrowserWindow, type MenuItemConstructorOptions } from 'electron';

type PageItem = 'import' | 'back-up' | 'plan' | 'supervise' | 'replay';

/** The native menus. The page's own file inputs and downloads open the system's dialogs. */
export function menuTemplate(window: BrowserWindow, logFile: string): MenuItemConstructorOptions[] {
  const item = (label: string, name: PageItem, accelerator?: string): MenuItemConstructorOptions => ({
    label,
    accelerator,
    click: () =>
      void window.webContents.executeJavaScript(
        `dispatchEvent(new CustomEvent('searoom-menu', { detail: '${name}' }))`,
        true,
      ),
  });
  const [line, isMac] = [{ type: 'separator' } as const, process.platform === 'darwin'];
  return [
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        item('Import…', 'import', 'CmdOrCtrl+O'),
        item('Back Up…', 'back-up'),
        line,
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    // Undo and redo are left to the page, where they work on the mission.
    { label: '&Edit', submenu: [{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }, { role: 'selectAll' }] },
    {
      label: '&View',
      submenu: [
        item('Plan', 'plan', 'CmdOrCtrl+1'),
        item('Supervise', 'supervise', 'CmdOrCtrl+2'),
        item('Replay', 'replay', 'CmdOrCtrl+3'),
        line,
        ...(['resetZoom', 'zoomIn', 'zoomOut', 'togglefullscreen', 'reload'] as const).map((role) => ({ role })),
      ],
    },
    {
      role: 'help',
      submenu: [{ label: 'Show the Diagnostic Log', click: () => shell.showItemInFolder(logFile) }, { role: 'about' }],
    },
  ];
}
