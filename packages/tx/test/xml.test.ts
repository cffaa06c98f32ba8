import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { XmlApplicationContext } from '@vernal/context/xml';
import { enableTransactions, Transactional, TransactionManager } from '@vernal/tx';
import { txNamespace } from '@vernal/tx/xml';
import { describe, expect, it, onTestFinished } from 'vitest';
import { AUDIT, DB, errorOf, notingAdapter } from './support.js';

class Notice extends Error {}
class GraveNotice extends Notice {}

class Orders {
  async findAll() {}
  async findForUpdate() {}
  async place(error?: Error) {
    if (error) throw error;
  }
  size() {
    return 3;
  }
}

class Marked {
  @Transactional({ propagation: 'REQUIRES_NEW' })
  async save() {}
}

function contextOf(body: string) {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-tx-'));
  const file = join(folder, 'beans.xml');
  const schema = 'http://www.springframework.org/schema';
  const namespaces = `xmlns="${schema}/beans" xmlns:aop="${schema}/aop" xmlns:tx="${schema}/tx"`;
  writeFileSync(file, `<beans ${namespaces}>\n${body}</beans>`);
  const classes = { Orders, Marked, TransactionManager };
  const context = new XmlApplicationContext(file, { classes, namespaces: [txNamespace] });
  onTestFinished(() => context.close().finally(() => rmSync(folder, { recursive: true })));
  const log: string[] = [];
  context.registerSingleton('adapter', notingAdapter(log));
  return { context, log };
}

const MANAGER = `<bean id="transactionManager" class="TransactionManager">
  <constructor-arg ref="adapter"/></bean>`;

const advice = (methods: string, attributes = '') => `${MANAGER}<bean id="orders" class="Orders"/>
  <tx:advice id="tx" ${attributes}><tx:attributes>${methods}</tx:attributes></tx:advice>
  <aop:config><aop:advisor advice-ref="tx" pointcut="bean(orders)"/></aop:config>`;

describe('<tx:annotation-driven>', () => {
  it('switches the annotations on, for a manager that XML defines', async () => {
    const { context, log } = contextOf(`${MANAGER}<bean class="Marked"/>
      <tx:annotation-driven proxy-target-class="true"/><tx:annotation-driven/>`);
    await context.refresh();
    await context.getBean(Marked).save();
    expect(log).toEqual(['begin', 'commit']);
  });

  it('chooses among the managers of enableTransactions, on every refresh', async () => {
    const { context, log } = contextOf(`<bean class="Marked"/>
      <tx:annotation-driven transaction-manager="transactionManager.Audit"/>`);
    enableTransactions(context, DB, { adapter: () => notingAdapter(log) });
    enableTransactions(context, AUDIT, { adapter: () => notingAdapter(log, 'audit') });
    expect(await context.validate()).toEqual([]);
    await context.refresh();
    await context.refresh();
    await context.getBean(Marked).save();
    expect(log).toEqual(['audit begin', 'audit commit']);
  });
});

describe('<tx:advice>', () => {
  it('takes the rule of the very name, or else the longest pattern', async () => {
    const { context, log } = contextOf(
      advice(`<tx:method name="findForUpdate" isolation="SERIALIZABLE" timeout="\${wait:5}"/>
        <tx:method name="find*" read-only="true" timeout="-1"/>
        <tx:method name="f*" propagation="NEVER"/>`),
    );
    await context.refresh();
    const orders = context.getBean(Orders);
    await orders.findAll();
    await orders.findForUpdate();
    expect(orders.size()).toBe(3);
    expect(log).toEqual(['begin readOnly', 'commit', 'begin SERIALIZABLE 5000', 'commit']);
  });

  it("lets the error's nearest listed class decide", async () => {
    const { context, log } = contextOf(
      advice(
        '<tx:method name="*" no-rollback-for="shop.Notice, Other" rollback-for="GraveNotice"/>',
      ),
    );
    await context.refresh();
    for (const error of [new Notice(), new GraveNotice(), new Error()]) {
      expect(await errorOf(() => context.getBean(Orders).place(error))).toBe(error);
    }
    expect(log.filter((line) => line !== 'begin')).toEqual(['commit', 'rollback', 'rollback']);
  });

  it('with no rules, runs every method that it is applied to in a transaction', async () => {
    const { context, log } = contextOf(advice('').replace('<tx:attributes></tx:attributes>', ''));
    await context.refresh();
    await context.getBean(Orders).place();
    expect(log).toEqual(['begin', 'commit']);
  });
});

it.each([
  [advice('<tx:method name="*" propagation="NEW"/>'), /NEW/],
  [advice('<tx:method name="*" timeout="5s"/>'), /number of seconds/],
  [advice('<tx:method name="*" readonly="true"/>'), /readonly/],
  [advice('<tx:method name="a"/><tx:method name="a"/>'), /already/],
  [advice(''), /lists no method/],
  [advice('<tx:method name="*"/>', 'transaction-manager="nobody"'), /nobody/],
  ['<tx:annotation-driven mode="aspectj"/>', /aspectj/],
  ['<tx:annotation-driven/><tx:annotation-driven order="1"/>', /other attributes/],
  ['<tx:annotation-driven/><bean class="Marked"/>', /Marked.save has no manager/],
  ['<tx:jta-transaction-manager/>', /jta-transaction-manager/],
])('refuses faulty XML: %#', async (body, message) => {
  await expect(contextOf(body).context.refresh()).rejects.toThrow(message);
});
