export { enableHealth, type HealthOptions } from './health/enable-health.js';
export {
  Health,
  HEALTH_INDICATOR,
  type HealthCheck,
  type HealthIndicator,
  type HealthReport,
  type ProbeOptions,
} from './health/health.js';
export { HttpServer, type NodeServer, type ServerApplication } from './server/contracts.js';
export { enableHttpServer, type HttpServerOptions } from './server/enable-http-server.js';
