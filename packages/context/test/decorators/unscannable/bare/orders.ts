import { Service } from '@vernal/context';

@Service
export class Orders {}
