import { BeanFactory } from '@vernal/beans';
import { XmlBeanDefinitionReader } from '@vernal/beans/xml';

class Pool {
  size = 1;
}
class Orders {
  constructor(readonly pool: Pool) {}
}

const factory = new BeanFactory({ classes: { Pool } });
new XmlBeanDefinitionReader(factory).loadXml(
  '<beans><bean class="Pool"><property name="size" value="8"/></bean></beans>',
);
factory.registerBean(Orders, { inject: [Pool] });

// @ts-expect-error: the constructor needs a pool.
export const wrong = () => factory.registerBean(Orders, { inject: [] });

console.log(factory.getBean(Orders).pool.size);
