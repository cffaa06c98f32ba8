import { PostConstruct, Repository, token } from '@vernal/context';
import { Database } from './database.js';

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
  payment: string | null;
}

/** What a new database starts with. */
export const CATALOGUE = token<readonly Product[]>('Catalogue');

const TABLES = [
  'products (sku TEXT PRIMARY KEY, price INTEGER, stock INTEGER CHECK (stock >= 0))',
  `orders (id INTEGER PRIMARY KEY, customer TEXT, sku TEXT REFERENCES products,
           quantity INTEGER, total INTEGER, payment TEXT)`,
  'receipts (orderId INTEGER REFERENCES orders, text TEXT)',
];

/** All the SQL. Each method needs its caller's transaction. */
@Repository({ inject: [Database, CATALOGUE] })
export class Store {
  constructor(
    private readonly database: Database,
    private readonly catalogue: readonly Product[],
  ) {}

  @PostConstruct()
  createTables(): Promise<void> {
    return this.database.transaction(() => {
      for (const table of TABLES) this.database.query(`CREATE TABLE IF NOT EXISTS ${table}`);
      for (const { sku, price, stock } of this.catalogue) {
        this.database.query('INSERT OR IGNORE INTO products VALUES (?, ?, ?)', sku, price, stock);
      }
    });
  }

  products(): Product[] {
    return this.database.query('SELECT * FROM products');
  }

  product(sku: string): Product | undefined {
    return this.database.query<Product>('SELECT * FROM products WHERE sku = ?', sku)[0];
  }

  takeStock(sku: string, quantity: number): void {
    this.database.query('UPDATE products SET stock = stock - ? WHERE sku = ?', quantity, sku);
  }

  ordersOf(customer: string): Order[] {
    return this.database.query('SELECT * FROM orders WHERE customer = ?', customer);
  }

  addOrder({ customer, sku, quantity, total }: Omit<Order, 'id' | 'payment'>): Order {
    const sql = 'INSERT INTO orders VALUES (NULL, ?, ?, ?, ?, NULL) RETURNING *';
    return this.database.query<Order>(sql, customer, sku, quantity, total)[0]!;
  }

  setPayment(orderId: number, payment: string): Order {
    const sql = 'UPDATE orders SET payment = ? WHERE id = ? RETURNING *';
    return this.database.query<Order>(sql, payment, orderId)[0]!;
  }

  addReceipt(orderId: number, text: string): void {
    this.database.query('INSERT INTO receipts VALUES (?, ?)', orderId, text);
  }
}
