import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { chromium } from 'playwright-core';
import { renderPage } from '../../dist/src/explore/page/page.js';
import { hbind } from '../support/bindings.js';
import { describeWith, root, scratch } from '../support/tools.js';
import { example, surveyOf } from './support.js';

const MARKUP = `</script><!-- <script>document.title = 'ran'</script> <img src="missing.png"> &amp;`;

const HEADER = `${readFileSync(join(example, 'tally.h'), 'utf8')}
/** ${MARKUP} */
#define SHOUT "<b>loud</b>"
union either { char small; struct { short a, b; }; char big[4001]; };
int either(union either *one, int tally_size);
/**
 * marked_up:
 * @size: (out): a #tally_count, or %NULL
 *
 * See tally_free() and https://example.org/more.
 * |[<!-- language="C" --> marked_up(&size); ]|
 * @return \\c TALLY_OK
 */
__attribute__((deprecated)) union either *marked_up(int *size);
${Array.from({ length: 3000 }, (_, index) => `#define FILLER_${index} ${index}`).join('\n')}
`;

describe('docs', () => {
  it('writes one file that names no folder of this machine', () => {
    const cwd = scratch();
    expect(hbind(['docs', join(example, 'tally.h'), '-o', 'api.html'], { cwd }).status).to.equal(0);
    expect(readFileSync(join(cwd, 'api.html'), 'utf8'))
      .to.include('<title>tally.h</title>')
      .and.not.include(root);
  });

  it('does not write over a header that is given as the output', () => {
    const cwd = scratch({ 'a.h': 'int a;' });
    expect(hbind(['docs', 'a.h', '-o', 'a.h'], { cwd }).status).to.equal(2);
    expect(readFileSync(join(cwd, 'a.h'), 'utf8')).to.equal('int a;');
  });
});

describeWith(['chromium'], 'the page, in Chromium', () => {
  let browser, page, address;
  const problems = [];

  before(async () => {
    const file = join(scratch(), 'api.html');
    writeFileSync(file, renderPage(surveyOf(HEADER), `A <i>title</i>`));
    address = pathToFileURL(file).href;
    const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
    browser = await chromium.launch({
      executablePath: onPath.find(existsSync),
      args: ['--disable-gpu', '--disable-quic'],
    });
    page = await browser.newPage();
    page.on('console', (message) => problems.push(message.text()));
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('request', (request) => request.url().split('#')[0] === address || problems.push(request.url()));
    await page.goto(address);
  });
  after(() => browser?.close());
  afterEach(() => expect(problems.splice(0), 'errors and requests').to.deep.equal([]));

  const heading = (name) => page.getByRole('heading', { level: 1, name, exact: true }).waitFor();
  const open = async (id, title = id) => {
    await page.goto(`${address}#${id}`);
    await heading(title);
  };
  const texts = (selector) => page.locator(selector).allTextContents();
  const search = async (text) => {
    await page.getByLabel('Search').fill(text);
    return texts('#results code');
  };

  it('opens on an overview, whose figures filter the list', async () => {
    await heading('A <i>title</i>');
    await page.getByRole('button', { name: '7 Functions' }).click();
    expect(await texts('#results code'))
      .to.have.length(7)
      .and.include('tally_new');
    await page.getByLabel('Kind').selectOption('');
  });

  it('searches by type, and for what is near when nothing matches', async () => {
    await open('either');
    expect(await search('returns union either *')).to.deep.equal(['marked_up']);
    expect(await search('takes either returns int')).to.deep.equal(['either']);
    expect([(await search('mrkdup'))[0], (await search('makred_up'))[0]]).to.deep.equal(['marked_up', 'marked_up']);
    expect(await texts('#results s')).to.deep.equal(['marked_up']);
    await search('');
  });

  it("renders a comment's markup with links, and has a call to copy", async () => {
    await open('marked_up');
    expect(await texts('.deprecated')).to.deep.equal(['deprecated']);
    expect(await texts('.comment dt, .comment dd')).to.deep.equal([
      'size',
      '(out) a tally_count, or NULL',
      'Returns',
      'TALLY_OK',
    ]);
    expect(await texts('.comment p a')).to.deep.equal(['tally_free', 'https://example.org/more']);
    expect((await texts('.comment pre'))[0].trim()).to.equal('marked_up(&size);');
    await page.getByLabel('Copy: Call, with the suggested rules').click();
    expect(await page.evaluate('getSelection().toString()')).to.equal('const [result, size] = marked_up();');
  });

  it('searches names first and comments after', async () => {
    expect(await search('tally_word')).to.deep.equal(['tally_word']);
    expect(await search('NEW tally')).to.deep.equal(['tally_new']);
    expect(await search('percent')).to.deep.equal(['TALLY_PERCENT']);
    expect(await search('no memory')).to.deep.equal(['TALLY_NO_MEMORY', 'tally_new']);
    expect(await search('in:stddef.h')).to.deep.equal(['size_t']);
    expect(await search('nowhere')).to.deep.equal([]);
  });

  it('draws only the rows in view, and can reach the last', async () => {
    expect(await search('filler')).to.have.length.below(100);
    expect(await page.getByRole('status').textContent()).to.equal('3,000 results');
    await page.locator('.viewport').evaluate((list) => list.scrollTo(0, list.scrollHeight));
    await page.getByRole('option', { name: 'FILLER_2999' }).click();
    await heading('FILLER_2999');
    expect(await texts('dd')).to.deep.equal(['2999', '0xbb7', 'int']);
  });

  it('follows a type from C and from TypeScript, and goes back', async () => {
    await open('tally_find');
    for (const pane of [0, 1]) {
      await page.locator('.pane').nth(pane).getByRole('link', { name: 'tally_word' }).click();
      await heading('tally_word');
      await page.goBack();
      await heading('tally_find');
    }
  });

  it('tells a tag from the function of its name, and a parameter from both', async () => {
    await open('either');
    const links = await page.locator('.pane a').evaluateAll((all) => all.map(({ hash }) => hash));
    expect(links).to.deep.equal(['#union_either', '#union_either']);
  });

  it('works by keyboard alone', async () => {
    await open('tally');
    await page.locator('main').focus();
    await page.keyboard.type('/tally_f');
    for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
    await heading('tally_free');
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    await heading('tally');
  });

  it('draws a record to scale, with its holes and padding', async () => {
    await open('tally_word');
    const bits = await page.locator('.cell').evaluateAll((cells) => {
      const bit = cells[0].parentElement.clientWidth / 64;
      return cells.map((cell) => `${cell.textContent} ${Math.round((cell.offsetWidth + 3) / bit)}`).join(', ');
    });
    expect(bits).to.equal(
      'initial 8, hole 56, text 64, count 32, length 12, is_first 1, hole 3, hole 16, share 64, is_unique 8, padding 56',
    );
  });

  it("stacks a union's members, and folds a long array", async () => {
    await open('union_either', 'union either');
    expect(await texts('.offset')).to.deep.equal(['', '0', '⋮', '4000']);
    const tops = await page.locator('.cell').evaluateAll((cells) => cells.slice(0, 4).map((cell) => cell.offsetTop));
    const [small, a, b, big] = tops;
    expect([small < a, a === b, b < big]).to.deep.equal([true, true, true]);
  });

  it("shows a header's markup as text", async () => {
    await open('SHOUT');
    expect(await texts('.comment')).to.deep.equal([MARKUP]);
    expect(await texts('.pane pre')).to.include('#define SHOUT "<b>loud</b>"');
    expect(await page.title()).to.equal('SHOUT · A <i>title</i>');
  });

  it('says why a declaration is skipped', async () => {
    await open('TALLY_H');
    expect(await texts('.note')).to.deep.equal(['It has no binding: it expands to nothing.']);
  });

  it("follows the system's theme until the button is pressed", async () => {
    const isDark = () =>
      page.locator('body').evaluate((body) => globalThis.getComputedStyle(body).backgroundColor.match(/\d+/)[0] < 128);
    expect(await isDark()).to.equal(false);
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await isDark()).to.equal(true);
    await page.getByLabel('Switch between light and dark').click();
    expect(await isDark()).to.equal(false);
  });

  it('fits a phone, where the results give way to what is chosen', async () => {
    await page.setViewportSize({ width: 340, height: 640 });
    await page.getByLabel('Search').fill('word');
    await page.getByRole('option', { name: 'tally_word' }).click();
    await heading('tally_word');
    expect(await page.locator('#results').isVisible()).to.equal(false);
    expect(await page.locator('html').evaluate((html) => html.scrollWidth)).to.equal(340);
  });
});
