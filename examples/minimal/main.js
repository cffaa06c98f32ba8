import { BeanFactory } from '@vernal/beans';

class Dictionary {
  #words = new Map();

  async afterPropertiesSet() {
    this.#words.set('en', 'Hello').set('fr', 'Bonjour');
  }

  hello(language) {
    return this.#words.get(language);
  }

  [Symbol.dispose]() {
    console.log('dictionary closed');
  }
}

class Greeter {
  language = 'en';

  constructor(dictionary) {
    this.dictionary = dictionary;
  }

  greet(name) {
    this.log(`${this.dictionary.hello(this.language)}, ${name}!`);
  }

  setLog(log) {
    this.log = log;
  }
}

/** A callback of our own: a bean that has `setLog` is given a log that bears its name. */
class LogInjector {
  postProcessBeforeInitialization(bean, beanName) {
    bean.setLog?.((line) => console.log(`[${beanName}] ${line}`));
  }

  postProcessAfterInitialization(_bean, beanName) {
    console.log(`${beanName} ready`);
  }
}

const factory = new BeanFactory();
factory.addBeanPostProcessor(new LogInjector());
factory.registerBean(Greeter, { inject: [Dictionary], properties: { language: 'fr' } });
factory.registerBean(Dictionary);

await factory.preInstantiateSingletons();
factory.getBean(Greeter).greet('world');
await factory.destroySingletons();
