import { Controller } from '@vernal/context';

export { Orders } from '../orders.js';

@Controller()
export class Routes {}
