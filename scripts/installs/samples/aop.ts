import { ProxyFactory } from '@vernal/aop';
import { aopNamespace } from '@vernal/aop/xml';

class Prices {
  quote(amount: number) {
    return amount * 2;
  }
}

const prices = new ProxyFactory(new Prices())
  .addAdvisor({
    pointcut: 'execution(* quote(..))',
    advice: { invoke: (call) => call.proceed([100]) },
  })
  .getProxy();

// @ts-expect-error: a proxy has the type of its target.
export const wrong = () => prices.quote('5');

console.log(prices.quote(5), aopNamespace.namespace.split('/').at(-1));
