# Any key can be replaced by an argument (--server.port=3000) or a variable (SERVER_PORT=3000).
server:
  port: 0 # any free one

# With no database.file, the data goes in a temporary file that is removed at the end.

payments:
  method: card
  limit: 50000 # cents, as are all amounts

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
