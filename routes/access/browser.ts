// A browser sends a request for any page that asks, from inside the user's network and with the
// user's cookies. These checks stand in for a credential that such a page could not have.
import type { FastifyRequest } from 'fastify';
import { HeadgateError } from '../../src/model/errors.js';
import { isLoopback } from './loopback.js';

/** Refuses other machines, proxies, and a foreign name that was pointed at this machine. */
export function requireLocal({ socket, headers }: FastifyRequest): void {
  const hostname = (headers.host ?? 'localhost').replace(/:\d+$/, '');
  // A Unix socket has no address.
  const fromHere = socket.remoteAddress === undefined || isLoopback(socket.remoteAddress);
  const proxied = (headers['x-forwarded-for'] ?? headers.forwarded) !== undefined;
  if (fromHere && !proxied && isLoopback(hostname)) return;
  throw new HeadgateError(
    'forbidden',
    'Without HEADGATE_AUTH, this service answers only direct requests to localhost from its own machine.',
  );
}

function isFromAnotherSite({ headers }: FastifyRequest): boolean {
  const site = headers['sec-fetch-site'];
  // `same-site` is not enough: it covers other ports of localhost, and sibling subdomains.
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  const page = headers.origin ?? headers.referer;
  return page !== undefined && !(URL.canParse(page) && new URL(page).host === headers.host);
}

export function requireSameOrigin(request: FastifyRequest): void {
  if (isFromAnotherSite(request)) {
    throw new HeadgateError('forbidden', 'A page on another site may not call this service.');
  }
  // An address bar fetches what it expects to be typed, and a GET can start a run.
  if ((request.headers['sec-purpose'] ?? request.headers.purpose)?.includes('prefetch')) {
    throw new HeadgateError('forbidden', 'This service may not be prefetched.');
  }
}
