import type { FactoryBean } from '@vernal/beans';
import { token } from '@vernal/core';

export interface Clock {
  now(): number;
}

export interface PriceRule {
  apply(price: number): number;
}

export const CLOCK = token<Clock>('Clock');
export const PRICE_RULE = token<PriceRule>('PriceRule');

export declare class SystemClock {
  now(): number;
}

export declare class OffsetClock {
  constructor(base: SystemClock, offset: number);
  now(): number;
}

export declare class Pool {
  constructor(url: string);
  static open(url: string): Pool;
  query(sql: string): unknown[];
  end(): void;
}

export declare class PoolFactory implements FactoryBean<Pool> {
  getObject(): Pool;
  getObjectType(): typeof Pool;
}

export declare abstract class Mailer {
  abstract send(to: string): void;
}

export declare class SmtpMailer extends Mailer {
  send(to: string): void;
}

export declare function connect(url: string): Promise<Pool>;

/** A call compiles only if the two types are the same. */
export declare function same<A, B>(
  ...proof: (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? [] : [never]
): void;
