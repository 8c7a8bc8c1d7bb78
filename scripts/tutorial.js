// Takes the steps of docs/tutorial.md in the app, for that page's pictures.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const QUAY = { 'from east': -6, 'from north': 5, 'to east': 26, 'to north': 9 };
const LINE = { '1 east': 0, '1 north': 5.6, '2 east': 20, '2 north': 4.6 };

export async function followTutorial(page, save, scratch) {
  const button = (name) => page.getByRole('button', { name, exact: true });
  const type = (label, value) => page.getByLabel(label, { exact: true }).fill(String(value));
  const clickScene = (x, y) => page.getByTestId('scene').click({ position: { x, y } });

  await button('Home').click();
  await button('New mission').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name').fill('Quay');
  await dialog.getByLabel('Vehicle').selectOption('bluerov2');
  await button('Create').click();
  await button('Top').click();
  await button('Done').click();

  await button('Area').click();
  await button('Draw a hidden obstacle').click();
  await clickScene(200, 200);
  await clickScene(260, 230);
  await button('Done').click();
  await button('Hidden obstacle 1').click();
  for (const [field, value] of Object.entries(QUAY)) await type(`Hidden obstacle 1 ${field}`, value);

  await button('Route').click();
  await button('Inspect').click();
  await clickScene(300, 250);
  await clickScene(400, 250);
  await button('Finish').click();
  for (const [field, value] of Object.entries(LINE)) await type(`Goal 1 point ${field}`, value);
  await button('Come home').click();
  await page.getByText('Length and time').waitFor();
  await button('Fit').click();
  await save('tutorial-quay');

  await page.getByLabel('whole mission, p_mission').fill('0.999');
  await page.getByLabel('Simulated runs').fill('10');
  await button('Rehearse').click();
  await page.getByText('With 95% confidence').waitFor();
  await save('tutorial-rehearsal');

  await button('Launch').click();
  await page.getByLabel('Speed (× real time)').fill('4');
  await button('Start the simulation').click();
  await page.getByTestId('Covered').getByText(/^3\d%/).waitFor();
  await button('Hold').click();
  await page.getByText('Hold acknowledged').first().waitFor();
  await save('tutorial-supervise');
  await button('Resume').click();

  const download = page.waitForEvent('download');
  await button('Save its report').click();
  const report = join(scratch, 'report.html');
  await (await download).saveAs(report);
  await page.goto(pathToFileURL(report).href);
  await save('tutorial-report');
}
