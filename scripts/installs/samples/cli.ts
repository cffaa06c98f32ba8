import { vitestPlugin } from '@vernal/cli';
import { ApplicationContext, Service } from '@vernal/context';

@Service()
class Pool {}

@Service({ inject: [Pool] })
class Orders {
  constructor(readonly pool: Pool) {}
}

const context = new ApplicationContext();
context.register(Pool, Orders);
export const plugins = [vitestPlugin()];
export default context;
