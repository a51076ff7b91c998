import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import http from 'node:http'
import https from 'node:https'
import net from 'node:net'
import { text } from 'node:stream/consumers'
import { createMachine } from './machine.js'

// These proxies look no name up. Whatever they are asked for, they connect to one port on loopback.

/** A self-signed certificate for names such as `DNS:rpc.test,IP:127.0.0.1`. */
export function certificateFor(names) {
  const { home, read } = createMachine()
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem -days 1 -subj /CN=test -addext subjectAltName=${names}`
  execFileSync('openssl', request.split(' '), { cwd: home, stdio: 'ignore' })
  return { key: read('key.pem'), cert: read('cert.pem'), file: `${home}/cert.pem` }
}

export async function listen(server) {
  const sockets = []
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  return {
    port,
    address: `127.0.0.1:${port}`,
    sockets,
    stop() {
      for (const socket of sockets) socket.destroy()
      server.close()
    },
  }
}

const createServer = (certificate, handle) =>
  certificate ? https.createServer(certificate, handle) : http.createServer(handle)

async function relay(request, response, url) {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: await text(request) }
  response.end(await (await fetch(url, init)).text())
}

/** A chain's RPC behind TLS. */
export async function secureRpc(chain, certificate) {
  const headers = []
  const server = createServer(certificate, (request, response) => {
    headers.push(request.headers)
    return relay(request, response, chain.url)
  })
  return { ...(await listen(server)), headers }
}

function splice(client, port) {
  const upstream = net.connect(port, '127.0.0.1').on('error', () => client.destroy())
  client.on('error', () => {}).on('close', () => upstream.destroy())
  client.pipe(upstream).pipe(client)
}

/** Tunnels to `port`, and relays plain requests to `url`. With `status` it refuses, and with `stalls` it never answers. */
export async function httpProxy({ port, url, login, status, stalls, certificate }) {
  const asked = []
  function statusFor(request) {
    asked.push(`${request.method} ${request.url}`)
    const isLetIn = !login || request.headers['proxy-authorization'] === `Basic ${btoa(login)}`
    return isLetIn ? (status ?? 200) : 407
  }
  const server = createServer(certificate, (request, response) => {
    response.statusCode = statusFor(request)
    return response.statusCode === 200 ? relay(request, response, url) : response.end()
  })
  server.on('connect', (request, client) => {
    const answer = statusFor(request)
    if (stalls) return
    client.write(`HTTP/1.1 ${answer} Answer\r\n\r\n`)
    if (answer === 200) splice(client, port)
    else client.end('{"jsonrpc":"2.0","id":0,"result":"0x1"}')
  })
  return { ...(await listen(server)), asked }
}

/** SOCKS5 for named hosts (RFC 1928 and 1929). `reply` is its answer to a request to connect, where 0 is success. */
export async function socksProxy({ port, login, reply = 0 }) {
  const asked = []
  const server = net.createServer(async (client) => {
    const next = () => new Promise((resolve) => client.once('data', resolve))
    await next()
    client.write(Buffer.from([5, login ? 2 : 0]))
    if (login) {
      const offer = await next()
      const userEnd = 2 + offer[1]
      if (`${offer.subarray(2, userEnd)}:${offer.subarray(userEnd + 1)}` !== login)
        return client.end(Buffer.from([1, 1]))
      client.write(Buffer.from([1, 0]))
    }
    const request = await next()
    asked.push(`${request.subarray(5, -2)}:${request.readUInt16BE(request.length - 2)}`)
    client.write(Buffer.from([5, reply, 0, 1, 0, 0, 0, 0, 0, 0]))
    return reply === 0 ? splice(client, port) : client.end()
  })
  return { ...(await listen(server)), asked }
}
