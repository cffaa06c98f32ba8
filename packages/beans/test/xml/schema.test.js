import { ref } from '@vernal/beans';
import { describeClass, Environment } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { beans, Box, faultOf, load, setUp, valueOf } from './support.js';

describe('names', () => {
  it('gives a user by its alias, with text converted to the types of its fields', () => {
    class User {
      id = 0;
      username = '';
      age = 0;
    }
    const factory = load(
      `<bean id="user" class="User">
         <property name="id" value="12"/><property name="username" value="username"/>
       </bean>
       <alias name="user" alias="user1"/>`,
      { classes: { User } },
    );
    expect({ ...factory.getBean('user1') }).toEqual({ id: 12, username: 'username', age: 0 });
  });

  it('names unnamed beans after their class, parent or factory bean', () => {
    const factory = load(`<bean class="Box"/><bean class="Box"/><bean parent="Box"/>
      <bean factory-bean="Box" factory-method="toString"/>`);
    expect(factory.getBeanDefinitionNames()).toEqual([
      'Box#0',
      'Box#1',
      'Box$child#0',
      'Box$created#0',
    ]);
    expect(factory.getBean('Box')).toBe(factory.getBean('Box#0'));
  });

  it('goes on counting in a later load, and counts the new names', () => {
    const { factory, reader } = setUp({ overriding: true });
    expect(reader.loadXml(beans('<bean class="Box"/><bean id="a" class="Box"/>'))).toBe(2);
    expect(reader.loadXml(beans('<bean class="Box"/><bean id="a" class="Box"/>'))).toBe(1);
    expect(factory.getBeanDefinitionNames()).toEqual(['Box#0', 'a', 'Box#1']);
  });

  it('refuses a name used twice in one <beans> even when overriding is allowed', () => {
    const twice = '<bean id="a" class="Box"/>\n<bean id="b" name="a" class="Box"/>';
    expect(() => load(twice, { overriding: true })).toThrow(/'a' is already used .* line 2/);
    const nested =
      '<bean id="a" class="Box"/><beans><bean id="a" class="Box" p:count="2"/></beans>';
    expect(load(nested, { overriding: true }).getBean('a').count).toBe(2);
  });
});

describe('definitions', () => {
  it('keeps the description, the source and the metadata', () => {
    const factory = load(`  <bean id="a" class="Box" primary="true" depends-on="b; c">
      <description> Holds <![CDATA[<things>]]> </description>
      <meta key="team" value="core"/>
      <property name="value" value="x"><meta key="unit" value="kg"/></property>
    </bean>`);
    expect(factory.getBeanDefinition('a')).toMatchObject({
      description: 'Holds <things>',
      source: { file: 'beans.xml', line: 2, column: 3 },
      attributes: { team: 'core', 'value@unit': 'kg' },
      primary: true,
      dependsOn: ['b', 'c'],
    });
  });

  it('tells beans apart by their qualifiers', () => {
    const factory = load(`<bean id="a" class="Box"><qualifier value="main"/></bean>
      <bean id="b" class="Box">
        <qualifier type="Genre"><attribute key="era" value="silent"/></qualifier>
      </bean>`);
    const qualified = (qualifier) => factory.resolveDependency(ref(Box, { qualifier }));
    expect(qualified('main')).toBe(factory.getBean('a'));
    expect(qualified({ type: 'Genre', era: 'silent' })).toBe(factory.getBean('b'));
  });

  it("picks a constructor by Java's name for a parameter's type", () => {
    class Price extends Box {}
    const overloads = [String, Number, [Number]].map((type) => ({ parameters: [{ type }] }));
    describeClass(Price, { constructors: overloads });
    const argumentOf = (type) =>
      load(`<bean id="a" class="Price"><constructor-arg type="${type}" value="7"/></bean>`, {
        classes: { Price },
      }).getBean('a').args[0];
    expect(['int', 'double', 'java.lang.String', 'java.util.List'].map(argumentOf)).toEqual([
      7,
      7,
      '7',
      [7],
    ]);
  });

  it("replaces the overload that Java's type name picks", () => {
    class Calculator {
      compute() {
        return 'own';
      }
    }
    class Replacer {
      reimplement() {
        return 'replaced';
      }
    }
    const overloads = [String, Number].map((type) => ({ parameters: [{ type }] }));
    describeClass(Calculator, { methods: { compute: overloads } });
    const calculator = load(
      `<bean id="a" class="Calculator">
         <replaced-method name="compute" replacer="r"><arg-type>String</arg-type></replaced-method>
       </bean>
       <bean id="r" class="Replacer"/>`,
      { classes: { Calculator, Replacer } },
    ).getBean('a');
    expect([calculator.compute('x'), calculator.compute(1)]).toEqual(['replaced', 'own']);
  });

  it('reads p: and c: attributes, with dashes as camel case', () => {
    class Server extends Box {
      maxSize = 0;
    }
    const factory = load(
      `<bean id="a" class="Server" c:_1-ref="b" c:_0="first" p:max-size="3" p:other-ref="b"/>
       <bean id="b" class="Box" c:_="only"/>`,
      { classes: { Server } },
    );
    const b = factory.getBean('b');
    expect(factory.getBean('a')).toMatchObject({ args: ['first', b], maxSize: 3, other: b });
    expect(b.args).toEqual(['only']);
  });
});

describe('values', () => {
  it.each([
    ['<value> a &amp; <![CDATA[<b>]]><!-- c --> d </value>', ' a & <b> d '],
    ['<value/>', ''],
    ['<null/>', null],
    ['<value type="int">7</value>', 7],
    ['<value type="java.lang.Boolean">true</value>', true],
    ['<value type="java.math.BigInteger">9007199254740993</value>', 9007199254740993n],
    ['<value type="int[]">1,2</value>', [1, 2]],
    ['<value type="java.lang.Class">Box</value>', Box],
    ['<idref bean="box"/>', 'box'],
    [
      '<array value-type="double"><value>1.5</value><value type="String">2</value></array>',
      [1.5, '2'],
    ],
    ['<list><description>d</description><list><null/></list></list>', [[null]]],
    ['<set><value>a</value><value>b</value><value>a</value></set>', new Set(['a', 'b'])],
    [
      '<map key-type="int" value-type="boolean"><entry key="1" value="true"/></map>',
      new Map([[1, true]]),
    ],
    [
      '<map><entry value="2" value-type="int"><key><value>k</value></key></entry></map>',
      new Map([['k', 2]]),
    ],
    ['<props><prop key="a">\n b\u00a0\n</prop></props>', { a: 'b\u00a0' }],
  ])('reads %s', (element, expected) => {
    expect(valueOf(element)).toEqual(expected);
  });

  it('makes a prototype once for a set that names it twice', () => {
    const beside = '<bean id="p" class="Box" scope="prototype"/>';
    expect(valueOf('<set><ref bean="p"/><ref bean="p"/></set>', { beside }).size).toBe(1);
  });

  it('keeps __proto__ as a key of <props>', () => {
    const props = valueOf('<props><prop key="__proto__">x</prop></props>');
    expect(Object.entries(props)).toEqual([['__proto__', 'x']]);
  });

  it("prefers a class of the application's to a built-in type of the same name", () => {
    class Locale {
      constructor(tag) {
        this.tag = tag;
      }
    }
    describeClass(Locale, { constructors: [{ parameters: [{ type: String }] }] });
    expect(valueOf('<value type="Locale">en</value>', { classes: { Locale } })).toEqual(
      new Locale('en'),
    );
  });
});

describe('defaults', () => {
  it('passes them to a nested <beans>, which may change them', () => {
    const factory = load(
      `<beans><bean id="a" class="Box"/></beans>
       <beans default-lazy-init="false"><bean id="b" class="Box" autowire="no"/></beans>`,
      { attributes: 'default-lazy-init="true" default-autowire="byName"' },
    );
    expect(factory.getBeanDefinition('a')).toMatchObject({ lazy: true, autowire: 'byName' });
    expect(factory.getBeanDefinition('b')).toMatchObject({ lazy: false, autowire: 'no' });
  });

  it('lets an empty init-method or destroy-method switch the default off', async () => {
    const calls = [];
    class Service extends Box {
      open = () => calls.push(`open ${this.value}`);
      shut = () => calls.push(`shut ${this.value}`);
    }
    const factory = load(
      `<bean id="a" class="Service" p:value="a"/>
       <bean id="b" class="Service" p:value="b" init-method="" destroy-method=""/>
       <bean id="c" class="Box"/>`,
      {
        classes: { Service },
        attributes: 'default-init-method="open" default-destroy-method="shut"',
      },
    );
    await factory.preInstantiateSingletons();
    await factory.destroySingletons();
    expect(calls).toEqual(['open a', 'shut a']);
  });

  it('makes candidates of the names that match default-autowire-candidates', () => {
    const names = ['userDao', 'daoUser', 'aXbYc', 'ac', 'exact', 'exactly'];
    const factory = load(names.map((id) => `<bean id="${id}" class="Box"/>`).join(''), {
      attributes: 'default-autowire-candidates="*Dao, a*b*c,exact"',
    });
    const candidates = names.filter((name) => factory.getBeanDefinition(name).autowireCandidate);
    expect(candidates).toEqual(['userDao', 'aXbYc', 'exact']);
  });
});

describe('profiles', () => {
  const environment = new Environment({ properties: {}, activeProfiles: ['prod', 'eu'] });

  it.each([
    ['dev prod', true],
    ['dev,test', false],
    ['!dev', true],
    ['prod &amp; eu', true],
    ['prod &amp; us', false],
    ['dev, prod &amp; (us | eu)', true],
    ['', true],
  ])('decides on "%s"', (profile, isActive) => {
    const factory = load(`<beans profile="${profile}"><bean id="a" class="Box"/></beans>`, {
      environment,
    });
    expect(factory.containsBean('a')).toBe(isActive);
  });

  it('refuses a malformed expression at its attribute', () => {
    const fault = faultOf(() => load('<beans profile="a &amp; | b"/>', { environment }));
    expect(fault).toMatchObject({ code: 'INVALID_PROFILE', source: { line: 2, column: 8 } });
  });

  it('says which profile left a bean out', () => {
    const factory = load('<beans profile="dev"><bean id="a" class="Box"/></beans>', {
      environment,
    });
    expect(() => factory.getBean('a')).toThrow("its profile is 'dev'");
    expect(() => factory.getBean(Box)).toThrow("its profile is 'dev'");
  });

  it('checks the spelling in a section that is left out, but follows nothing in it', () => {
    const section = (body) => load(`<beans profile="dev">${body}</beans>`, { environment });
    expect(() => section('<bean id="a" clas="Box"/>')).toThrow("Did you mean 'class'?");
    const factory = section(`<import resource="\${unset}.xml"/><x:y xmlns:x="urn:x" id="y"/>
      <bean id="a" class="Box"><property name="value"><x:y xmlns:x="urn:x"/></property></bean>`);
    expect(factory.getBeanDefinitionNames()).toEqual([]);
  });
});
