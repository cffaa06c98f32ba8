import { Configuration } from '@vernal/context';
import { CurrentUser } from './current-user.js';
import { HttpServer } from './http-server.js';
import { OrdersController } from './orders-controller.js';
import { RouteMounter } from './routes.js';

@Configuration({ imports: [RouteMounter, CurrentUser, OrdersController, HttpServer] })
export class WebConfiguration {}
