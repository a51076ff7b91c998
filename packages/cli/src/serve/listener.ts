import { X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createServer, type Server } from 'node:http'
import { createServer as createTlsServer } from 'node:https'
import { isIP } from 'node:net'
import type { ShellServerOptions } from '@safe-cli/core'
import { badInput } from '@safe-cli/core/adapter'
import { isLoopbackHost } from '../page-server.js'

export interface Listener {
  server: Server
  scheme: string
  /** The host to put in links. */
  name: string
  allowsHost(host: string | undefined): boolean
}

const inUrl = (address: string): string => (isIP(address) === 6 ? `[${address}]` : address)

export function createListener({ address, tls }: ShellServerOptions): Listener {
  if (!tls) {
    if (isLoopbackHost(inUrl(address)))
      return { server: createServer(), scheme: 'http', name: inUrl(address), allowsHost: isLoopbackHost }
    throw badInput(
      'An address that is not loopback needs --cert and --key.',
      'Or stay on loopback, and reach it through `ssh -L 17234:127.0.0.1:17234 <host>`.',
    )
  }
  try {
    const cert = readFileSync(tls.cert)
    const certificate = new X509Certificate(cert)
    const covers = (name: string): boolean =>
      Boolean(isIP(name) ? certificate.checkIP(name) : /^[\w.-]+$/.test(name) && certificate.checkHost(name))
    const firstName = /(?:DNS|IP Address):([^*,]+)(?:,|$)/.exec(certificate.subjectAltName ?? '')?.[1]
    return {
      server: createTlsServer({ cert, key: readFileSync(tls.key) }),
      scheme: 'https',
      name: inUrl(covers(address) ? address : (firstName ?? address)),
      allowsHost: (host) => covers((host ?? '').replace(/:\d+$/, '').replace(/^\[|\]$/g, '')),
    }
  } catch {
    throw badInput(
      '--cert and --key are not a readable certificate and its key.',
      'Both must be PEM files, the key without a passphrase.',
    )
  }
}
