import type { Command } from 'commander';
import { untilSignalled, wholeNumber } from './options.ts';
import { printJson, printWarning, type CommonOptions } from './output.ts';

export function addServe(program: Command): void {
  program
    .command('serve', { isDefault: true })
    .description('start the station for a browser')
    .option('--port <n>', 'the port; by default the last one, or a free one', wholeNumber(0, 65535))
    .option('--host <address>', 'listen here and not on loopback; 0.0.0.0 is every network')
    .option('--no-open', 'do not open the browser')
    .action(async (_, command: Command) => {
      const options = command.optsWithGlobals<CommonOptions & { port?: number; host?: string; open: boolean }>();
      const { serveStation } = await import('../station/server.ts');
      const { url, urls, close } = await serveStation(options);
      const signalled = untilSignalled();
      if (options.json) printJson({ url, urls });
      else console.log(`Searoom is at ${urls.join('\n       and at ')}\nPress Ctrl+C to stop it.`);
      if (options.host)
        printWarning('the traffic is not encrypted, and whoever has the address can command the vehicle');
      if (options.open) await openBrowser(url);
      await signalled;
      await close();
    });
}

async function openBrowser(url: string): Promise<void> {
  const { default: open } = await import('open');
  await open(url).catch(() => printWarning('no browser could be opened; open the address yourself'));
}
