export class CurrentUser {
  constructor(request) {
    this.name = request.headers['x-user'];
  }
}

export class Greeter {
  constructor(user) {
    this.user = user;
  }

  greet() {
    return { greeting: `Hello, ${this.user.name}` };
  }
}

export async function listen(app) {
  await app.listen({ port: 0, host: '127.0.0.1' });
  return app.server.address().port;
}
