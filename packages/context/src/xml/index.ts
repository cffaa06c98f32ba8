export {
  XmlApplicationContext,
  type XmlApplicationContextOptions,
} from './xml-application-context.js';
