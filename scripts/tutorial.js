// Takes the steps of docs/tutorial.md in the app, for that page's pictures.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const PIER = { 'from east': -12, 'from north': 10, 'to east': 4, 'to north': 13 };

export async function followTutorial(page, save, scratch) {
  const button = (name) => page.getByRole('button', { name, exact: true });
  const type = (label, value) => page.getByLabel(label, { exact: true }).fill(String(value));
  const clickScene = (x, y) => page.getByTestId('scene').click({ position: { x, y } });

  await button('Home').click();
  await button('New mission').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name').fill('Pier');
  await dialog.getByLabel('Vehicle').selectOption('bluerov2');
  await button('Create').click();
  await button('Top').click();
  await clickScene(400, 250);
  await button('Done').click();
  for (const [field, value] of Object.entries({ east: 0, north: 22, radius: 4 })) await type(`Goal 1 ${field}`, value);

  await button('Area').click();
  await button('Draw a hidden obstacle').click();
  await clickScene(200, 200);
  await clickScene(260, 230);
  await button('Done').click();
  await button('Hidden obstacle 1').click();
  for (const [field, value] of Object.entries(PIER)) await type(`Hidden obstacle 1 ${field}`, value);
  await page.getByText('Length and time').waitFor();
  await save('tutorial-pier');

  await button('Route').click();
  await page.getByLabel('whole mission, p_mission').fill('0.999');
  await page.getByLabel('Simulated runs').fill('10');
  await button('Rehearse').click();
  await page.getByText('With 95% confidence').waitFor();
  await save('tutorial-rehearsal');

  await button('Launch').click();
  await page.getByLabel('Speed (× real time)').fill('4');
  await button('Start the simulation').click();
  await page.getByRole('region', { name: 'Events' }).getByText('Replanned').first().waitFor();
  await page.waitForTimeout(5000);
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
