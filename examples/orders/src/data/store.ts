import { Repository } from '@vernal/context';
import { DATABASE, type Database } from './database.js';

export interface Product {
  sku: string;
  price: number;
  stock: number;
}

export interface Order {
  id: number;
  customer: string;
  sku: string;
  quantity: number;
  total: number;
  status: 'unpaid' | 'paid' | 'cancelled';
  payment: string | null;
}

type NewOrder = Omit<Order, 'id' | 'status' | 'payment'>;

const ORDER = 'id, customer, sku, quantity, total, status, payment';

/** All the SQL. An update states its own condition, so that it holds among concurrent requests. */
@Repository({ inject: [DATABASE], dependsOn: ['schema'] })
export class Store {
  constructor(private readonly database: Database) {}

  products(): Promise<Product[]> {
    return this.database.query('SELECT * FROM products ORDER BY price, sku');
  }

  product(sku: string): Promise<Product | undefined> {
    return this.#first('SELECT * FROM products WHERE sku = $1', sku);
  }

  /** Gives nothing, and changes nothing, if there would be less than none. */
  addStock(sku: string, change: number): Promise<Product | undefined> {
    const sql = `UPDATE products SET stock = stock + CAST($2 AS BIGINT)
                 WHERE sku = $1 AND stock + CAST($2 AS BIGINT) >= 0 RETURNING *`;
    return this.#first(sql, sku, change);
  }

  ordersOf(customer: string): Promise<Order[]> {
    const sql = `SELECT ${ORDER} FROM orders WHERE customer = $1 ORDER BY id`;
    return this.database.query(sql, customer);
  }

  unpaidBefore(time: number): Promise<Order[]> {
    const sql = `SELECT ${ORDER} FROM orders WHERE status = 'unpaid' AND placed_at < $1 ORDER BY id`;
    return this.database.query(sql, time);
  }

  async addOrder({ customer, sku, quantity, total }: NewOrder): Promise<Order> {
    const sql = `INSERT INTO orders (customer, sku, quantity, total, status, placed_at)
                 VALUES ($1, $2, $3, $4, 'unpaid', $5) RETURNING ${ORDER}`;
    return (await this.#first<Order>(sql, customer, sku, quantity, total, Date.now()))!;
  }

  /** Locks the order until the transaction ends. SQLite has no `FOR UPDATE`, hence the update. */
  lockOrder(id: number, customer: string): Promise<Order | undefined> {
    const sql = `UPDATE orders SET status = status WHERE id = $1 AND customer = $2 RETURNING ${ORDER}`;
    return this.#first(sql, id, customer);
  }

  async setPaid(id: number, payment: string): Promise<Order> {
    const sql = `UPDATE orders SET status = 'paid', payment = $2 WHERE id = $1 RETURNING ${ORDER}`;
    return (await this.#first<Order>(sql, id, payment))!;
  }

  cancelIfUnpaid(id: number): Promise<Order | undefined> {
    const sql = `UPDATE orders SET status = 'cancelled'
                 WHERE id = $1 AND status = 'unpaid' RETURNING ${ORDER}`;
    return this.#first(sql, id);
  }

  async addReceipt(orderId: number, text: string): Promise<void> {
    await this.database.query('INSERT INTO receipts VALUES ($1, $2)', orderId, text);
  }

  async #first<Row>(sql: string, ...values: (string | number)[]): Promise<Row | undefined> {
    return (await this.database.query<Row>(sql, ...values))[0];
  }
}
