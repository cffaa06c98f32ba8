# Any key can be replaced by an argument (--server.port=3000) or a variable (SERVER_PORT=3000).
server:
  host: 127.0.0.1 # 0.0.0.0 in a container
  port: 0 # any free one
  shutdown-delay: 0s # behind a load balancer, the time that it takes to notice

# With database.url (DATABASE_URL), the data goes in PostgreSQL. Otherwise it goes in SQLite: in
# database.file, or in a temporary file that is removed at the end.
# With redis.url (REDIS_URL), replicas share their cache.

log:
  level: info

payments:
  method: card
  limit: 50000 # cents, as are all amounts

unpaid:
  keep-for: 15m
  check-every: 1m

shop:
  products:
    - { sku: tea, price: 450, stock: 100 }
    - { sku: teapot, price: 3200, stock: 20 }
    - { sku: samovar, price: 42000, stock: 3 }
---
vernal.config.activate.on-profile: wholesale

payments:
  method: invoice
  limit: 100000
