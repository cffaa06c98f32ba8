export class MoneyFormatFactory {
  locale = 'en-US';
  currency = 'USD';

  getObject() {
    return new Intl.NumberFormat(this.locale, { style: 'currency', currency: this.currency });
  }

  getObjectType() {
    return Intl.NumberFormat;
  }
}

export class Carrier {
  // Text from XML is converted to the type of a field's initial value.
  name = '';
  base = 0;
  perKilo = 0;

  price(kilos) {
    return this.base + this.perKilo * kilos;
  }
}

export class Shipping {
  #money;
  #carriers;

  constructor(money, carriers) {
    this.#money = money;
    this.#carriers = carriers;
  }

  quote(kilos) {
    return this.#carriers.map((it) => `${it.name}: ${this.#money.format(it.price(kilos))}`);
  }

  open() {
    console.log(`open, with ${this.#carriers.length} carriers`);
  }

  close() {
    console.log('closed');
  }
}

export class Audit {
  record(call) {
    const quotes = call.proceed();
    console.log(`[audit] ${quotes.length} quotes for ${call.args[0]} kg`);
    return quotes;
  }
}
