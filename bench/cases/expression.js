import assert from 'node:assert/strict';
import { timePerOperation } from '../harness/measure.js';

const discount = (threshold) =>
  `order.total > ${threshold} and customer.tier == 'gold' ? order.total * 0.9 : order.total`;

const discountByHand = ({ order, customer }, threshold = 100) =>
  order.total > threshold && customer.tier === 'gold' ? order.total * 0.9 : order.total;

/** Evaluated first, so that each library's shared closures have met other names and shapes. */
const OTHERS = [
  ["user.age > 17 and user.role == 'admin' ? 1 : 0", { user: { age: 30, role: 'admin' } }, 1],
  ['box.width * box.height', { box: { width: 2, height: 3 } }, 6],
  ['stock.left > 0 ? item.price * 2 : 0', { stock: { left: 1 }, item: { price: 4 } }, 8],
  ["job.state == 'done' and job.tries > 1", { job: { state: 'done', tries: 2 } }, true],
  ['rate.base * term.years > 10', { rate: { base: 1.5 }, term: { years: 4 } }, false],
];

const ROOTS = Array.from({ length: 16 }, (_, index) => ({
  order: { total: 40 + index * 10 },
  customer: { tier: index % 3 === 0 ? 'silver' : 'gold' },
}));

const languages = {
  async vernal() {
    const { parseExpression } = await import('@vernal/expression');
    return { parse: parseExpression, evaluate: (parsed, root) => parsed.getValue(root) };
  },
  async subscript() {
    // Its smallest preset and the one operator that that lacks, since each operator slows parsing.
    const { default: subscript } = await import('subscript');
    await import('subscript/feature/op/ternary.js');
    await import('subscript/eval/op/ternary.js');
    return {
      spell: (text) => text.replace(' and ', ' && ').replaceAll("'", '"'),
      parse: subscript,
      evaluate: (parsed, root) => parsed(root),
    };
  },
  async spel2js() {
    const { SpelExpressionEvaluator } = (await import('spel2js')).default;
    return {
      parse: (text) => SpelExpressionEvaluator.compile(text),
      evaluate: (parsed, root) => parsed.eval(root),
    };
  },
};

function timeEvaluation(evaluate, parsed, duration) {
  const expected = ROOTS.map((root) => discountByHand(root));
  return timePerOperation((count) => {
    for (let done = 0; done < count; done++) {
      const result = evaluate(parsed, ROOTS[done & 15]);
      if (result !== expected[done & 15]) throw new Error('Got the wrong price.');
    }
  }, duration);
}

/** The texts differ in one number, and each batch's last result is evaluated. */
function timeParsing({ spell, parse, evaluate }, duration) {
  // JSON makes the strings flat, as they are when read from a file.
  const spelled = Array.from({ length: 512 }, (_, index) => spell(discount(100 + index)));
  const texts = JSON.parse(JSON.stringify(spelled));
  const kept = [];
  return timePerOperation((count) => {
    for (let done = 0; done < count; done++) kept[done & 1] = parse(texts[done & 511]);
    const last = count - 1;
    assert.equal(
      evaluate(kept[last & 1], ROOTS[14]),
      discountByHand(ROOTS[14], 100 + (last & 511)),
    );
  }, duration);
}

export async function measure({ library, duration }) {
  if (library === 'hand') {
    const evaluate = (compiled, root) => compiled(root);
    return { evaluate: await timeEvaluation(evaluate, discountByHand, duration) };
  }
  const language = { spell: (text) => text, ...(await languages[library]()) };
  const { spell, parse, evaluate } = language;
  for (const [text, root, expected] of OTHERS) {
    const parsed = parse(spell(text));
    for (let pass = 0; pass < 2000; pass++) assert.equal(evaluate(parsed, root), expected);
  }
  return {
    evaluate: await timeEvaluation(evaluate, parse(spell(discount(100))), duration),
    parse: await timeParsing(language, duration),
  };
}
