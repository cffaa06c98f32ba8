import { Around, Aspect } from '@vernal/aop';

export class Audit {
  run(call) {
    return `${call.proceed()}, advised`;
  }
}

const run = Object.getOwnPropertyDescriptor(Audit.prototype, 'run');
Around('execution(* place(..))')(Audit.prototype, 'run', run);
Aspect()(Audit);
