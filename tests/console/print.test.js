import assert from 'node:assert/strict';
import { clerks, draftPlan, shops } from './fixtures.js';
import { becomes, card, item, job, press, scenario, shows } from './harness.js';

/** @import { Page } from 'playwright-core' */

/** The width of A4 between the margins, in pixels. */
const PAPER = { width: 703, height: 1000 };

/** What the browser would put on paper now. It has not finished printing until `pdfPages`. @param {Page} page */
async function onPaper(page) {
  const screen = page.viewportSize() ?? PAPER;
  await page.evaluate(() => dispatchEvent(new Event('beforeprint')));
  await page.emulateMedia({ media: 'print' });
  await page.setViewportSize(PAPER);
  const paper = await page.evaluate(() => {
    const shown = [...document.querySelectorAll('html, body, body :not(svg, svg *)')].filter((element) =>
      element.checkVisibility(),
    );
    /** @param {Element} element */
    const isClipped = (element) =>
      element.getBoundingClientRect().right > innerWidth + 1 ||
      (getComputedStyle(element).overflow !== 'visible' &&
        (element.scrollWidth > element.clientWidth + 1 || element.scrollHeight > element.clientHeight + 1));
    return {
      text: document.body.innerText.replace(/\s+/g, ' '),
      ink: getComputedStyle(document.body).color,
      clipped: shown
        .filter(isClipped)
        .slice(0, 3)
        .map((element) => `${element.localName}.${element.className}`),
      controls: shown.filter((element) => element.matches('.button, .sidebar, .timeline, dialog')).length,
    };
  });
  await page.setViewportSize(screen);
  await page.emulateMedia({ media: null });
  assert.deepEqual([paper.clipped, paper.controls, paper.ink], [[], 0, 'rgb(25, 28, 40)']);
  return paper.text;
}

/** The text on paper once an action has opened the browser's print dialog. @param {Page} page @param {() => Promise<unknown>} action */
async function printed(page, action = () => page.keyboard.press('Control+p')) {
  const dialog = await page.evaluateHandle(() => {
    const state = { opened: false };
    window.print = () => void (state.opened = true);
    return state;
  });
  await action();
  await becomes(() => dialog.evaluate(({ opened }) => opened), true);
  return onPaper(page);
}

/** Makes a real PDF, and counts its pages. @param {Page} page */
async function pdfPages(page) {
  const pdf = await page.pdf({ format: 'A4' });
  return pdf.toString('latin1').match(/\/Type \/Page\b/g)?.length ?? 0;
}

/** How many different names of that kind a text has. @param {string} text @param {string} kind */
const countOf = (text, kind) => new Set(text.match(new RegExp(`${kind} \\d+`, 'g'))).size;

job('HR prints the whole list of people, and the whole chart', async ({ signIn, apply }) => {
  await apply([...clerks(120, 'sam'), ...shops(130)]);
  const user = await signIn('#/people');
  async function print() {
    if (user.onPhone) await user.press(user.page.locator('.sidebar .more'));
    await user.press('Print');
  }
  await user.sees(user.main, 'Cora Vance');
  await user.look('print-button');
  const list = await printed(user.page, print);
  assert.equal(countOf(list, 'Clerk'), 120);
  assert.match(list, new RegExp(`^${user.t('As of {date}', { date: '.*' })}`));
  assert.match(list, /Eli Stone.*Head of Engineering Engineering Cora Vance/);
  assert.ok(!list.includes(user.t('This print is incomplete: not all of the view was loaded.')));
  assert.ok((await pdfPages(user.page)) >= 4);

  await user.page.evaluate(() => (location.hash = '#/chart?select=unit:sales'));
  await item(user.page, 'Sales').waitFor();
  await user.reach(user.page.getByRole('tree'));
  await user.page.getByRole('tree').press('ArrowRight');
  await item(user.page, 'Shop 1').waitFor();
  assert.equal(countOf(await printed(user.page, print), 'Shop'), 130);

  await user.press('Collapse all');
  assert.doesNotMatch(await printed(user.page, print), /Shop|Storage/);
  await user.press('Expand all');
  await becomes(() => item(user.page, 'Sales').getAttribute('aria-expanded'), 'true');
  await user.look('chart-expanded');
  const chart = await printed(user.page, print);
  assert.deepEqual([countOf(chart, 'Shop'), chart.includes('Storage')], [130, true]);
  assert.ok((await pdfPages(user.page)) >= 4);
});

scenario('Ctrl+P prints deep trees, long names and differences whole, and names the moment', async (stage) => {
  const { open, apply, server } = stage;
  const long = 'Wolfeschlegelsteinhausen'.repeat(5);
  const chain = Array.from({ length: 8 }, (_, index) => ({
    createUnit: { id: `tier${index + 1}`, name: `Tier ${index + 1}`, parent: index ? `tier${index}` : 'storage' },
  }));
  await apply([...chain, { updateUnit: { id: 'sales', name: long } }, ...clerks(70)]);
  const page = await open('#/chart?select=unit:tier8');
  await item(page, 'Tier 8').waitFor();
  const chart = await printed(page);
  assert.equal(countOf(chart, 'Tier'), 8);
  assert.match(chart, new RegExp(`Tier 1 0 → Part 2.*${long}.*Part 2 Tier 1`));

  const plan = await draftPlan(server, 'Spring', [{ moveUnit: { id: 'storage', parent: 'sales' } }]);
  await page.goto(`${server.url}/#/outline?plan=${plan}`);
  await shows(item(page, 'Storage'), /Moved/);
  assert.match(await printed(page), new RegExp(`^With the plan “Spring”.*${long}.* 3 Storage ?Moved from Platform`));

  await page.goto(`${server.url}/#/changes?from=1&at=2`);
  await page.getByRole('button', { name: /Show more/ }).waitFor();
  const changes = await printed(page);
  assert.match(changes, /^As of .* Revision 2/);
  assert.equal(countOf(changes, 'Clerk'), 70);
  assert.doesNotMatch(changes, /incomplete|more not shown/);
});

scenario(
  'a print from the browser’s menu says what it lacks, and a print leaves the screen as it was',
  async (stage) => {
    await stage.apply(clerks(30));
    const page = await stage.open('#/unit/sales');
    const more = card(page, 'Members').getByRole('button', { name: 'Show more (21 left)' });
    await more.waitFor();
    assert.match(await onPaper(page), /This print is incomplete.*21 more not shown/);

    const whole = await printed(page);
    assert.equal(countOf(whole, 'Clerk'), 30);
    assert.doesNotMatch(whole, /incomplete|not shown/);
    await pdfPages(page);
    await more.waitFor();
    await page.getByRole('link', { name: 'Clerk 1', exact: true }).click();
    await page.getByRole('heading', { name: 'Clerk 1', level: 1 }).waitFor();

    // Such a rule would lay a page out as for a phone, without some of its columns.
    const widthRules = await page.evaluate(() =>
      [...document.styleSheets]
        .flatMap((sheet) => [...sheet.cssRules])
        .flatMap((rule) => (rule instanceof CSSMediaRule ? [rule.conditionText] : []))
        .filter((condition) => condition.includes('width') && !condition.startsWith('screen and')),
    );
    assert.deepEqual(widthRules, []);
  },
);

scenario('a view of more than 10,000 rows says so, and prints a part only when asked', async ({ open, apply }) => {
  await apply(clerks(10_000));
  const page = await open('#/people');
  await press(page, 'Print');
  await shows(page.getByRole('dialog'), /has 10,005 rows, and a print holds up to 10,000/);
  const part = await printed(page, () => press(page, 'Print a part'));
  assert.match(part, /This print is incomplete.*9,955 more not shown/);
});
