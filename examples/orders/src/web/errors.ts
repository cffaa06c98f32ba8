import type { ErrorRequestHandler, RequestHandler } from 'express';
import type { Logger } from 'pino';
import { Refusal } from '../shop/refusal.js';

const STATUS = { invalid: 400, declined: 402, unknown: 404, conflict: 409 };

export const sendNotFound: RequestHandler = ({ method, path }, response) => {
  response.status(404).json({ error: `There is no route ${method} ${path}.` });
};

export function sendError(log: Logger): ErrorRequestHandler {
  return (error, _request, response, _next) => {
    if (error instanceof Refusal) {
      response.status(STATUS[error.kind]).json({ error: error.message });
    } else if (error?.expose) {
      // Express marks the errors that are the client's, such as malformed JSON.
      response.status(error.status).json({ error: `The body cannot be read: ${error.message}` });
    } else if (error instanceof URIError) {
      response.status(400).json({ error: `The path cannot be read: ${error.message}` });
    } else {
      log.error({ err: error }, 'The request failed');
      response.status(500).json({ error: 'The request failed.' });
    }
  };
}
