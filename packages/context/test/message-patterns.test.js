import { ApplicationContext } from '@vernal/context';
import { StaticMessageSource } from '@vernal/context/messages';
import { expect, onTestFinished, test, vi } from 'vitest';

const sourceOf = (text) => new StaticMessageSource({ messages: { '': { text } } });
const DAY = new Date(2031, 6, 9, 17, 5, 3, 40);

test.each([
  ["<a href='/help'>{0}</a>", 'x', 'en', "<a href='/help'>x</a>"],
  ["<a href='#top'>l'<b>{0}</b></a>", 'x', 'en', "<a href='#top'>l'<b>x</b></a>"],
  ["{0, plural, other {<i class='n'>#</i>}}", 2, 'en', "<i class='n'>2</i>"],
  ["it's ''{0}'' '{0}'", 'x', 'en', "it's 'x' {0}"],
  ['{0, time, ::jmm}', DAY, 'de', '17:05'],
  ['{0, time, ::jmm}', DAY, 'en-GB', '17:05'],
  ['{0, time, SHORT}', DAY, 'de', '17:05'],
  ['{0,time,HH:mm:ss.SSS}', DAY, 'en', '17:05:03.040'],
  ["{0,time,h 'o''clock' a}", DAY, 'en', "5 o'clock PM"],
  ["{0,date,yyyy-MM-dd'T'HH}", DAY.getTime(), 'en', '2031-07-09T17'],
  ['{0,date,EEE, MMM d yy}', DAY, 'en', 'Wed, Jul 9 31'],
  ['{0,date,EEEE, d. MMMM y}', DAY, 'de', 'Mittwoch, 9. Juli 2031'],
  ['{0,date,d MMMM, LLLL}', DAY, 'pl', '9 lipca, lipiec'],
  ['{0,date,MMM}', DAY, 'ja', '7月'],
  ['{0,number,#,##0.00}', 1234.5, 'de', '1.234,50'],
  ['{0,number,#}', 12345, 'en', '12345'],
  ['{0,number,#.##}', 0.125, 'en', '0.12'],
  ['{0,number,#.00}', 0.5, 'en', '.50'],
  ['{0,number,000}', -7n, 'en', '-007'],
  ['{0,number,0.#%}', 0.07, 'en', '7%'],
  ['{0,number,$#,##0;($#)}', -1234, 'en', '($1,234)'],
  ["{0,number,'#'0 pcs.}", 3, 'en', '#3 pcs.'],
  ['{0,number,0.00E00}', 12345, 'en', '1.23E04'],
  ['{0,number,integer}', 1234.4, 'en', '1,234'],
])('%s with %o in %s', (text, argument, locale, expected) => {
  const source = sourceOf(text);
  expect([source.getMessage('text', [argument], locale), source.warnings]).toEqual([expected, []]);
});

test.each([
  ['{0,date,ww}', DAY, '7/9/2031', "date pattern 'ww'"],
  ['{0,number,#,####}', 12345, '12,345', "number pattern '#,####'"],
  ['{0,number,currency}', 5, '5', '::currency/EUR'],
  ["l'{0}", 'x', 'l{0}', 'Write two'],
])('%s warns', async (text, argument, expected, doubt) => {
  const warn = vi.fn();
  const context = new ApplicationContext({ logger: { warn, error: warn } });
  context.registerSingleton('messageSource', sourceOf(text));
  const message = expect.stringContaining(doubt);
  expect(await context.validate()).toMatchObject([{ code: 'DOUBTFUL_MESSAGE', message }]);
  await context.refresh();
  expect(context.getMessage('text', [argument])).toBe(expected);
  expect(warn.mock.calls).toEqual([[message]]);
});

test('a source with no context warns on the console, once', () => {
  const warn = vi.fn();
  vi.stubGlobal('console', { warn });
  onTestFinished(() => vi.unstubAllGlobals());
  const source = sourceOf('{0,date,ww}');
  source.getMessage('text', [DAY]);
  source.getMessage('text', [DAY]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining("The message 'text'")]]);
});
